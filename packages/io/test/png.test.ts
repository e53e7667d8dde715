import { readFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { inflate } from "../src/binary/zlib.ts";
import { decode, encode } from "../src/index.ts";
import { pattern, read, real } from "./files.ts";

/** The size of a picture's PNG and the filter of its first row, once the pixels have been found unchanged. */
async function written(tensor: ReturnType<typeof real>) {
  const [{ bytes }] = (await encode({ tensor, sampleType: "uint8" }, "png")).files;
  expect(Buffer.from((await decode(bytes)).tensor.data.buffer).equals(Buffer.from(tensor.data.buffer))).toBe(true);
  return { size: bytes.length, filter: inflateSync(bytes.subarray(Buffer.from(bytes).indexOf("IDAT") + 4))[0] };
}

describe.each(["Node's zlib", "pako"])("with %s", (codec) => {
  afterEach(() => void vi.restoreAllMocks());
  const choose = () => codec === "pako" && vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);

  test("a photograph is packed as differences", async () => {
    choose();
    const { tensor } = await decode(readFileSync(new URL("../../../samples/camera-256.png", import.meta.url)));
    const { size, filter } = await written(tensor);
    expect(filter).toBe(2);
    expect(size).toBeLessThan(deflateSync(Uint8Array.from(tensor.data)).length);
  });

  test("a pattern is packed by searching", async () => {
    choose();
    const squares = Array.from({ length: 255 * 255 }, (_, i) => 255 * (i % 2));
    const { size, filter } = await written(real([255, 255], squares));
    expect(filter).toBe(0);
    expect(size).toBeLessThan(squares.length / 100);
  });

  test("a file from another program is read", async () => {
    choose();
    expect((await read("interlaced.png")).tensor).toEqual(pattern([3, 5, 7], 65536));
  });

  test("a stream must be sound, and of the stated length", () => {
    choose();
    const stream = deflateSync(Buffer.alloc(100, 7));
    const inflated = (bytes: Uint8Array, length: number) => inflate(bytes, { format: "PNG", length });
    expect(inflated(stream, 100)).toStrictEqual(new Uint8Array(100).fill(7));
    expect(() => inflated(stream, 99)).toThrow(/does not end after the 99 bytes/);
    expect(() => inflated(stream, 101)).toThrow(/ends after 100 of 101 bytes/);
    expect(() => inflated(stream.subarray(0, -1), 100)).toThrow(/does not end/);
    expect(() => inflated(stream.fill(0, stream.length - 1), 100)).toThrow(/incorrect data check/);
  });
});

test("values are rounded as Math.round does", async () => {
  const values = [-2.5, -0.5000000000000001, -0.5, 0.49999999999999994, 0.5, 1.5, 2 ** 52 + 1];
  const { files } = await encode(real([7], values), "npy", { sampleType: "int64" });
  expect([...(await decode(files[0].bytes)).tensor.data]).toEqual([-2, -1, 0, 0, 1, 2, 2 ** 52 + 1]);
});
