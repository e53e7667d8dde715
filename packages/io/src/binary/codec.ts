import { InputError } from "@csalsa/core";
import { latin1Bytes } from "./bytes.ts";

/** A module that scripts/build-codecs.mjs writes: a WebAssembly binary in base 64, and Emscripten's loader for it. */
interface Codec<Instance> {
  readonly binary: string;
  readonly start: (options: object) => Promise<Instance>;
}

const compiled = new Map<Codec<unknown>["start"], Promise<WebAssembly.Module>>();

/**
 * Runs `work` on an instance of its own, since a heap never shrinks and is not to be trusted after a failure.
 * If it throws or gives nothing, `failure` is the message.
 */
export async function withCodec<Instance, Result>(
  { binary, start }: Codec<Instance>,
  failure: string,
  work: (instance: Instance) => Result | null | undefined,
): Promise<Result> {
  if (typeof WebAssembly === "undefined") {
    throw new InputError("this format needs WebAssembly, which is turned off here. Use PNG or TIFF");
  }
  if (!compiled.has(start)) compiled.set(start, WebAssembly.compile(latin1Bytes(atob(binary)) as BufferSource));
  const module = await compiled.get(start)!;
  const instance = await new Promise<Instance>((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (made: WebAssembly.Instance) => void): object =>
      WebAssembly.instantiate(module, imports).then(receive).catch(reject);
    start({ instantiateWasm, print() {}, printErr() {} }).then(resolve, reject);
  });
  let cause: unknown;
  try {
    const result = work(instance);
    if (result) return result;
  } catch (error) {
    cause = error;
  }
  throw new InputError(failure, { cause });
}
