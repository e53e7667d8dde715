import { deflateSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { decode, encode, makeNpyHeader } from "../src/index.ts";
import { allocate } from "../src/guards/limits.ts";
import { fixture, pattern, withPngChecksums } from "./files.ts";

vi.mock("../src/guards/limits.ts", { spy: true });

const bomb = deflateSync(Buffer.alloc(2 ** 24));
const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

function png(side: number, data: Buffer) {
  const header = fixture("16-bit.png").subarray(0, 33);
  header.fill(words(side).swap32(), 16, 24);
  const chunk = (name: string, body: Buffer) => [words(body.length).swap32(), Buffer.from(name), body, words(0)];
  return withPngChecksums(Buffer.concat([header, ...chunk("IDAT", data), ...chunk("IEND", words())]));
}

function tiff(side: number, compression: number, data: Buffer, next = 0) {
  const tags = { 256: side, 257: side, 258: 8, 259: compression, 273: 86, 279: data.length };
  const entries = Object.entries(tags).map(([tag, value]) => words(Number(tag) + (4 << 16), 1, value));
  return Buffer.concat([Buffer.from("II*\0\x08\0\0\0\x06\0"), ...entries, words(next), data]);
}

function jpeg(side: number) {
  const bytes = fixture("progressive.jpg");
  const size = bytes.indexOf("ffc2", "hex") + 5;
  return bytes.fill(Uint8Array.of(side >> 8, side & 255), size, size + 4);
}

function mat(side: number, length: number) {
  const head = words(14, length, 6, 8, 6, 0, 5, 8, side, side, 0x10001, 120, 9, 8 * side * side);
  const stream = deflateSync(Buffer.concat([head, Buffer.alloc(2 ** 24)]));
  return Buffer.concat([fixture("version-7.mat").subarray(0, 128), words(15, stream.length), stream]);
}

function npz(size: number) {
  const bytes = fixture("deflated.npz");
  bytes.writeUInt32LE(size, bytes.indexOf("PK\x01\x02") + 24);
  return bytes;
}

test.each([
  ["a PNG above the limit", png(40_000, bomb), /above the limit/],
  ["a PNG too short for its size", png(30_000, bomb), /cannot hold/],
  ["a PNG that inflates beyond its size", png(8, bomb), /does not end/],
  ["a TIFF above the limit", tiff(40_000, 8, bomb), /above the limit/],
  ["a TIFF too short for its size", tiff(30_000, 5, bomb), /cannot hold/],
  ["a TIFF that inflates beyond its size", tiff(8, 8, bomb), /does not end/],
  ["a TIFF whose pages form a loop", tiff(2, 1, words(0), 8), /loop/],
  ["a JPEG above the limit", jpeg(65_000), /above the limit/],
  ["a JPEG too short for its size", jpeg(15_000), /cannot hold/],
  ["a .npy above the limit", makeNpyHeader([1e6, 1e6]), /above the limit/],
  ["an empty .npy with long axes", makeNpyHeader([0, 1e6, 1e6]), /above the limit/],
  ["a .npy with too many axes", makeNpyHeader(Array(33).fill(1)), /33 axes/],
  ["a .npy too short for its size", makeNpyHeader([30_000, 30_000]), /needs 7200000000 bytes/],
  ["a .npz entry larger than its array", npz(2 ** 31), /its shape needs/, { variable: "real" }],
  ["a .mat above the limit", mat(40_000, 56), /above the limit/],
  ["a .mat variable larger than its array", mat(1, 2 ** 24), /claims \d+ bytes/],
  ["a .mat that inflates beyond its size", mat(1, 56), /does not end/],
  ["a .cfl above the limit", words(0, 0), /above the limit/, { header: Buffer.from("# Dimensions\n99999 99999") }],
])("%s is refused before it is allocated", async (_, bytes, message, options = undefined) => {
  vi.mocked(allocate).mockClear();
  await expect(decode(bytes, options)).rejects.toThrow(message);
  for (const [Type, length] of vi.mocked(allocate).mock.calls) {
    expect(Type.BYTES_PER_ELEMENT * length).toBeLessThan(2 ** 16);
  }
});

test("the allocations of a reader are seen", async () => {
  await decode((await encode(pattern([300, 300]), "png")).files[0].bytes);
  expect(allocate).toHaveBeenCalledWith(Float64Array, 90_000);
});
