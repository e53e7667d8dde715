import { readFileSync } from "node:fs";
import { crc32 } from "../src/binary/crc32.ts";
import { decode, type DecodeOptions } from "../src/index.ts";

export const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
export const instrument = (name: string) => readFileSync(new URL(`instruments/${name}`, import.meta.url));
export const read = (name: string, options?: DecodeOptions) => decode(fixture(name), { name, ...options });

export function real(shape: number[], values: ArrayLike<number>) {
  return { field: "real" as const, shape, data: Float64Array.from(values) };
}

/** The values from which make-fixtures.py writes its files. */
export function pattern(shape: number[], levels = 256) {
  const length = shape.reduce((product, side) => product * side, 1);
  return real(
    shape,
    Array.from({ length }, (_, i) => (i * i * 31 + i * 7919) % levels),
  );
}

export const complexPattern = { field: "complex" as const, shape: [3, 4], data: pattern([2, 3, 4]).data };

/** Makes each chunk's checksum right again, so that a change reaches the code behind the check. */
export function withPngChecksums(png: Buffer) {
  for (let at = 8; at + 12 <= png.length;) {
    const end = at + 8 + png.readUInt32BE(at);
    if (end + 4 <= png.length) png.writeUInt32BE(crc32(png.subarray(at + 4, end)), end);
    at = end + 4;
  }
  return png;
}
