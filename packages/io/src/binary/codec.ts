import { InputError } from "@csalsa/core";
import { latin1Bytes } from "./bytes.ts";

/**
 * A module that scripts/build-codecs.mjs writes: Emscripten's loader, and its WebAssembly binary in base 64 or, if that
 * is large, deflated.
 */
type Codec<Instance> = { readonly start: (options: object) => Promise<Instance> } & (
  { readonly binary: string } | { readonly unpack: () => Promise<Uint8Array> }
);

const compiled = new Map<Codec<unknown>["start"], Promise<WebAssembly.Module>>();

async function compile(codec: Codec<unknown>): Promise<WebAssembly.Module> {
  return WebAssembly.compile(
    ("binary" in codec ? latin1Bytes(atob(codec.binary)) : await codec.unpack()) as BufferSource,
  );
}

/**
 * Runs `work` on an instance of its own, since a heap never shrinks and is not to be trusted after a failure.
 * If it gives nothing, or throws anything but an `InputError`, `failure` is the message.
 */
export async function withCodec<Instance, Result>(
  codec: Codec<Instance>,
  failure: string,
  work: (instance: Instance) => Result | null | undefined,
): Promise<Result> {
  if (typeof WebAssembly === "undefined") {
    throw new InputError("this format needs WebAssembly, which is turned off here. Use PNG or TIFF");
  }
  const { start } = codec;
  if (!compiled.has(start)) compiled.set(start, compile(codec));
  const module = await compiled.get(start)!;
  const instance = await new Promise<Instance>((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (...made: object[]) => void): object =>
      WebAssembly.instantiate(module, imports)
        .then((made) => receive(made, module))
        .catch(reject);
    start({ instantiateWasm, noInitialRun: true, stdin: () => null, print() {}, printErr() {} }).then(resolve, reject);
  });
  let cause: unknown;
  try {
    const result = work(instance);
    if (result) return result;
  } catch (error) {
    if (error instanceof InputError) throw error;
    cause = error;
  }
  throw new InputError(failure, { cause });
}
