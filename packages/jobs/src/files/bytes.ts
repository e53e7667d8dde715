import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { InputError } from "@csalsa/core";
import { onFile } from "./faults.ts";
import { permitted } from "./paths.ts";

/** The system reads less than 2 GiB a call. */
const LARGEST_READ = 2 ** 30;

/** Fills `bytes` from a position of an open file, and returns how many there were. */
export function readAt(file: number, bytes: Uint8Array, position: number): number {
  let filled = 0;
  while (filled < bytes.length) {
    const count = readSync(file, bytes, filled, Math.min(bytes.length - filled, LARGEST_READ), position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

export function withOpenFile<T>(path: string, use: (file: number) => T): T {
  return onFile("read", path, () => {
    const file = openSync(permitted(path), "r");
    try {
      return use(file);
    } finally {
      closeSync(file);
    }
  });
}

/** The bytes of a file or pipe. */
export function readBytes(path: string): Uint8Array {
  return withOpenFile(path, (file) => {
    const stats = fstatSync(file);
    if (stats.isCharacterDevice()) throw new InputError(`cannot read ${path}: it is a device, not a file`);
    if (!stats.isFile()) return readFileSync(file);
    const bytes = new Uint8Array(stats.size);
    return bytes.subarray(0, readAt(file, bytes, 0));
  });
}
