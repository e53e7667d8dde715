import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { decode, encode, requireWritable } from "../src/index.ts";
import { fixture, pattern, read, real } from "./files.ts";

const values = async (bytes: Uint8Array) => [...(await decode(bytes)).tensor.data];
const rgba = pattern([4, 5, 7]).data;

test.each(["alpha.webp", "alpha.bmp"])("%s has its colours and alpha", async (name) => {
  const { tensor, alpha, lossy } = await read(name);
  expect([tensor, alpha, lossy]).toEqual([pattern([3, 5, 7]), real([5, 7], rgba.subarray(105)), undefined]);
});

test.each([
  ["colour.bmp", pattern([3, 5, 7])],
  [
    "1-bit.bmp",
    real(
      [5, 7],
      pattern([5, 7]).data.map((value) => (value > 127 ? 255 : 0)),
    ),
  ],
  ["grey.pgm", pattern([5, 7])],
  ["16-bit.ppm", pattern([3, 5, 7], 65536)],
  ["plain.ppm", pattern([3, 5, 7], 65536)],
])("%s has the values that were saved", async (name, tensor) => {
  expect((await read(name)).tensor).toEqual(tensor);
});

describe("BMP", () => {
  /** A header of 40 bytes, then masks or a palette, then pixels. */
  function bmp(width: number, rows: number, bits: number, compression: number, table: number[], pixels: number[]) {
    const words = [
      0,
      0,
      54 + 4 * table.length,
      40,
      width,
      rows,
      1 + (bits << 16),
      compression,
      0,
      0,
      0,
      0,
      0,
      ...table,
    ];
    return Buffer.concat([Buffer.from("BM"), Buffer.from(Int32Array.from(words).buffer), Buffer.from(pixels)]);
  }
  const greys = [0, 0x0a0a0a, 0x141414];

  test.each(["palette.bmp", "runs.bmp"])("%s has the colours of its palette", async (name) => {
    expect((await read(name)).tensor).toEqual((await read("palette.png")).tensor);
  });

  test.each([
    ["4 bits, top down", bmp(3, -2, 4, 0, greys, [0x01, 0x20, 0, 0, 0x21, 0, 0, 0]), [0, 10, 20, 20, 10, 0]],
    ["4-bit runs", bmp(3, 2, 4, 2, greys, [3, 0x12, 0, 0, 0, 3, 0x21, 0x20, 0, 1]), [20, 10, 20, 10, 20, 10]],
    ["5, 6 and 5 bits", bmp(1, 1, 16, 3, [0xf800, 0x7e0, 0x1f], [0xa0, 0xfa, 0, 0]), [255, 85, 0]],
    ["32 bits without masks", bmp(1, 1, 32, 0, [], [1, 2, 3, 0]), [3, 2, 1]],
  ])("%s", async (_, bytes, expected) => {
    expect(await values(bytes)).toEqual(expected);
  });

  test.each([
    [bmp(60_000, 60_000, 24, 0, [], []), /above the limit/],
    [bmp(9000, 9000, 24, 0, [], []), /cut short/],
    [bmp(9000, 9000, 8, 1, greys, [0, 1]), /cannot hold/],
    [bmp(1, 1, 8, 0, greys, [3, 0, 0, 0]), /not in the palette/],
    [bmp(1, 1, 0, 4, [], []), /compression 4.*Convert/],
  ])("refusal %#", async (bytes, message) => {
    await expect(decode(bytes)).rejects.toThrow(message);
  });

  test("the resolution is read", async () => {
    expect((await read("colour.bmp")).metadata).toEqual({ resolution: [127, 254] });
  });
});

describe("PGM", () => {
  test.each([
    "P5 2 1 255\n\n ",
    "P5\r\n2 1\r\n255\r\n\n ",
    "P5\n# 9 9\n2 1 255# late\n\n ",
    "\ufeffP2\r\n2 1 # size\r\n4095\r\n010\t32",
  ])("reads %j", async (text) => {
    expect(await values(Buffer.from(text))).toEqual([10, 32]);
  });

  test("the greatest value is the range, and further pictures get a note", async () => {
    const { range, sampleType, notes } = await decode(Buffer.from("P2 1 1 4095 7 P2 1 1 9 9"));
    expect([range, sampleType, notes.join()]).toEqual([[0, 4095], "uint16", expect.stringMatching(/only the first/)]);
  });

  test.each([
    ["P2 2 1 9 1", /ends where a sample/],
    ["P2 2 1 9 1 2 3", /more samples/],
    ["P2 2 1 9 1 10", /10, above the 9/],
    ["P2 2 1 9 1 0.5", /whole number, but is "0.5"/],
    ["P2 9000 9000 9 1", /cannot hold/],
    ["P6 90000 90000 9 1", /above the limit/],
    ["P4\n1 1\n\0", /PBM/],
  ])("refuses %j", async (text, message) => {
    await expect(decode(Buffer.from(text))).rejects.toThrow(message);
  });

  test.each(["P2 P3\n1 2", "BMI age\n1 2"])("%j is a table", async (text) => {
    expect(await values(Buffer.from(text))).toEqual([1, 2]);
  });
});

describe("WebP", () => {
  test("a lossy file has Pillow's values, and says that it is lossy", async () => {
    const { tensor, alpha, lossy } = await read("lossy.webp");
    expect([[...tensor.data, ...alpha!.data], lossy]).toEqual([await values(fixture("lossy.npy")), true]);
    expect("ImageData" in globalThis).toBe(false);
  });

  test("animations and cut files are refused", async () => {
    await expect(read("animated.webp")).rejects.toThrow(/animated WebP/);
    await expect(decode(fixture("lossy.webp").subarray(0, 90))).rejects.toThrow(/cut short/);
  });

  test("without a quality nothing is lost, not even under transparent pixels", async () => {
    const picture = await read("alpha.png");
    picture.alpha!.data.fill(0, 0, 9);
    const back = await decode((await encode({ ...picture, transfer: "srgb" }, "webp")).files[0].bytes);
    expect([back.tensor, back.alpha]).toEqual([picture.tensor, picture.alpha]);
  });

  test("with a quality alpha is still exact", async () => {
    const picture = { ...(await read("alpha.png")), transfer: 2 };
    const back = await decode((await encode(picture, "webp", { quality: 50 })).files[0].bytes);
    expect([back.lossy, back.alpha]).toEqual([true, picture.alpha]);
  });

  test("16-bit grey becomes three channels of 8 bits, with notes", async () => {
    const { files, notes } = await encode({ tensor: real([1, 2], [257, 65535]), sampleType: "uint16" }, "webp");
    expect(await values(files[0].bytes)).toEqual([1, 255, 1, 255, 1, 255]);
    expect(notes.join()).toMatch(/scaled to 0…255.*no grey/);
  });
});

describe("JPEG", () => {
  test("the tables are in natural order, and turn with the picture", async () => {
    const table = (first: number) => Array.from({ length: 64 }, (_, i) => first + 8 * (i % 8) + Math.floor(i / 8));
    const { lossy, quantisation } = await read("camera.jpg");
    expect(lossy).toBe(true);
    expect(quantisation).toEqual([
      { component: "y", table: table(1), subsampling: [1, 1] },
      { component: "cb", table: table(101), subsampling: [2, 1] },
      { component: "cr", table: table(101), subsampling: [2, 1] },
    ]);
  });

  test.each([60, 85, 95])(
    "at quality %i, compressionNoise is near the error of a blurred photograph",
    async (quality) => {
      const given = await decode(readFileSync(new URL("../../../samples/camera-motion.png", import.meta.url)));
      const { tensor, compressionNoise } = await decode((await encode(given, "jpeg", { quality })).files[0].bytes);
      const squares = tensor.data.reduce((sum, value, i) => sum + (value - given.tensor.data[i]) ** 2, 0);
      const ratio = compressionNoise! / Math.sqrt(squares / tensor.data.length);
      expect(Math.abs(Math.log2(ratio))).toBeLessThan(1);
      expect(given.compressionNoise).toBeUndefined();
    },
  );

  test("quality 50 is the table of the standard's Annex K", async () => {
    const { quantisation } = await decode((await encode(pattern([5, 7]), "jpeg", { quality: 50 })).files[0].bytes);
    expect(quantisation!.map(({ table }) => table.slice(0, 10))).toEqual([[16, 11, 10, 16, 24, 40, 51, 61, 12, 12]]);
  });

  test.each([[[1, 1]], [[3, 2, 200]], [[8, 8]], [[3, 9, 9]], [[3, 90, 100]]])(
    "noise of shape %j is written, though its file is longer than its samples",
    async (shape) => {
      const tensor = pattern(shape, 251);
      tensor.data.forEach((value, i) => (tensor.data[i] = 255 * (value % 2)));
      const back = await decode((await encode(tensor, "jpeg", { quality: 100 })).files[0].bytes);
      expect(back.tensor.shape).toEqual(shape);
      expect(back.tensor.data.every((value, i) => Math.abs(value - tensor.data[i]) <= 4)).toBe(true);
    },
  );

  test("quality 100 keeps the colour of every pixel, and lost alpha gets a note", async () => {
    const { files, notes } = await encode(await read("alpha.png"), "jpeg", { quality: 100 });
    const errors = (await values(files[0].bytes)).map((value, i) => Math.abs(value - rgba[i]));
    expect(Math.max(...errors)).toBeLessThanOrEqual(4);
    expect(notes.join()).toMatch(/no alpha/);
  });
});

test.each([
  [[4, 4], "jpeg", { quality: 0.9 }, /from 1 to 100, but is 0.9/],
  [[4, 4], "webp", { quality: 101 }, /from 1 to 100/],
  [[4, 4], "png", { quality: 90 }, /only JPEG and WebP/],
  [[4, 4], "jpeg", { sampleType: "uint16" }, /uint8/],
  [[4, 16_384], "webp", {}, /at most 16383/],
  [[65_501, 4], "jpeg", {}, /at most 65500/],
] as const)("%j does not fit %s with %j", (shape, format, options, message) => {
  expect(() => requireWritable({ shape }, format, options)).toThrow(message);
});
