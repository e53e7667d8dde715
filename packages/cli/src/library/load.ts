import { readFileSync } from "node:fs";
import { Script } from "node:vm";

export const SOURCE = "cli-library.js";
/** Bytecode suits one build of Node alone. */
export const BYTECODE = `cli-library-${process.version}-${process.platform}-${process.arch}.bytecode`;

/** Runs the library's source, which is a function that fills in its exports. Bytecode that V8 rejects is ignored. */
export function run(source: string, bytecode?: Uint8Array): { script: Script; exports: object } {
  const [script, exports] = [new Script(source, { filename: SOURCE, cachedData: bytecode }), {}];
  script.runInThisContext()(exports);
  return { script, exports };
}

function readIfThere(file: URL): Uint8Array | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

/** The exports of index.ts, from the files beside the module at `url`. */
export function loadLibrary(url: string): object {
  return run(readFileSync(new URL(SOURCE, url), "utf8"), readIfThere(new URL(BYTECODE, url))).exports;
}
