import { deflateSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { inflate } from "../src/binary/zlib.ts";
import { decode, encode } from "../src/index.ts";
import { pattern, read, real } from "./files.ts";

const SIDE = 256;

async function written(valueAt: (x: number, y: number) => number) {
  const values = Array.from({ length: SIDE * SIDE }, (_, i) => valueAt(i % SIDE, Math.floor(i / SIDE)));
  const tensor = real([SIDE, SIDE], values);
  const [{ bytes }] = (await encode({ tensor, sampleType: "uint8" }, "png")).files;
  expect((await decode(bytes)).tensor).toEqual(tensor);
  return bytes.length;
}

describe.each(["Node's zlib", "pako"])("with %s", (codec) => {
  afterEach(() => void vi.restoreAllMocks());
  const choose = () => codec === "pako" && vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);

  test("a rough picture whose rows are alike is packed as differences", async () => {
    choose();
    const columns = pattern([SIDE], 97).data;
    const noise = pattern([SIDE, SIDE], 65_521).data;
    expect(await written((x, y) => columns[x] + (y >> 1) + (noise[y * SIDE + x] % 2))).toBeLessThan(SIDE ** 2 / 4);
  });

  test("a pattern is packed by searching", async () => {
    choose();
    expect(await written((x, y) => 255 * ((x + y) % 2))).toBeLessThan(SIDE ** 2 / 100);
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
