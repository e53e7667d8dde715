import { describe, expect, test } from "vitest";
import { channelsFirst, channelsLast, decode, npyHeaderLength, npyValues, parseNpyHeader } from "../src/index.ts";
import { complexPattern, fixture, pattern, read, real } from "./files.ts";

const mapped = (tensor: ReturnType<typeof real>, change: (value: number) => number) =>
  real(tensor.shape, tensor.data.map(change));
const nibbles = mapped(pattern([5, 7], 16), (value) => 17 * value);
const indices = pattern([5, 7], 3);
const paletteColours = real(
  [3, 5, 7],
  [10, 20, 30].flatMap((first) => [...indices.data].map((index) => first + 30 * index)),
);

describe("files from other programs", () => {
  test.each([
    ["1-bit.png", "grey", "bool", mapped(pattern([5, 7]), (value) => Number(value > 127))],
    ["4-bit.png", "grey", "uint8", nibbles],
    ["16-bit.png", "grey", "uint16", pattern([5, 7], 65536)],
    ["interlaced.png", "colour", "uint16", pattern([3, 5, 7], 65536)],
    ["palette.png", "colour", "uint8", paletteColours],
    ["4-bit.tif", "grey", "uint8", nibbles],
    ["lzw.tif", "grey", "uint8", pattern([48, 100], 251)],
    ["packbits.tif", "colour", "uint8", pattern([3, 5, 7])],
    ["float-predictor.tif", "grey", "float32", pattern([5, 7])],
    ["palette.tif", "colour", "uint8", paletteColours],
    ["tiles.tif", "stack", "uint16", pattern([2, 18, 20], 65536)],
    ["planar.tif", "colour", "int64", mapped(pattern([3, 5, 7]), (value) => 0 - value)],
    ["white.tif", "grey", "uint8", pattern([5, 7])],
    ["turned.tif", "grey", "uint8", pattern([5, 7])],
    ["imagej.tif", "colour-stack", "uint16", pattern([3, 2, 5, 7])],
    ["ome.tif", "stack", "float64", pattern([2, 5, 7])],
    ["fortran.npy", "array", "int64", pattern([2, 3, 4])],
    ["complex.npy", "array", "float32", complexPattern],
    ["half.npy", "array", "float16", mapped(pattern([5, 7]), (value) => value / 2 ** 20)],
    ["stored.npz", "array", "uint8", pattern([2, 3, 4])],
    ["version-4.mat", "array", "float64", complexPattern],
    ["version-6.mat", "array", "int16", pattern([2, 3, 4])],
  ])("%s", async (name, layout, sampleType, tensor) => {
    const bytes = fixture(name);
    const picture = await decode(bytes, { name: "misleading.JPG" });
    expect(picture).toMatchObject({ layout, sampleType });
    expect(picture.tensor).toEqual(tensor);
    expect(bytes).toEqual(fixture(name));
  });

  test.each([
    ["alpha.png", real([5, 7], pattern([4, 5, 7]).data.slice(105))],
    ["alpha.tif", real([5, 7], pattern([4, 5, 7]).data.slice(105))],
    ["palette.png", mapped(indices, (index) => [0, 128, 255][index])],
    ["colour-key.png", mapped(pattern([5, 7]), (value) => (value ? 255 : 0))],
  ])("alpha of %s", async (name, alpha) => {
    expect((await read(name)).alpha).toEqual(alpha);
  });

  test.each([
    [2, [2, 3], [3, 2, 1, 6, 5, 4]],
    [3, [2, 3], [6, 5, 4, 3, 2, 1]],
    [4, [2, 3], [4, 5, 6, 1, 2, 3]],
    [5, [3, 2], [1, 4, 2, 5, 3, 6]],
    [6, [3, 2], [4, 1, 5, 2, 6, 3]],
    [7, [3, 2], [6, 3, 5, 2, 4, 1]],
    [8, [3, 2], [3, 6, 2, 5, 1, 4]],
  ])("EXIF orientation %i", async (orientation, shape, values) => {
    expect((await read(`orientation-${orientation}.png`)).tensor).toEqual(real(shape, values));
  });

  test("a progressive, turned JPEG has Pillow's values", async () => {
    expect((await read("progressive.jpg")).tensor).toEqual((await read("progressive.npy")).tensor);
  });

  test.each(["imagej.tif", "ome.tif"])("spacing of %s", async (name) => {
    expect((await read(name)).spacing).toEqual([0.5, 0.2, 0.1]);
  });

  test("BART's first axis runs fastest", async () => {
    const { tensor } = await read("pair.cfl", { header: fixture("pair.hdr") });
    expect(tensor).toEqual({ ...real([2, 3], [1, 5, 9, 3, 7, 11, 2, -6, 0, 0, 0, 0]), field: "complex" });
  });

  test("variables are picked by name", async () => {
    expect((await read("deflated.npz", { variable: "both" })).tensor).toEqual(complexPattern);
    expect((await read("version-7.mat", { variable: "both" })).tensor).toEqual(complexPattern);
    expect((await read("version-7.mat", { variable: "sparse" })).tensor).toEqual(pattern([3, 4], 3));
  });

  test("rounding of 64-bit integers is reported", async () => {
    expect((await read("huge-integer.npy")).notes.join()).toMatch(/rounded/);
  });
});

describe("refusals name their cause", () => {
  test.each([
    ["fax.tif", {}, /^fax.tif: .*Group 4 fax.*Save it again/],
    ["cmyk.tif", {}, /CMYK TIFF/],
    ["24-bit.tif", {}, /24-bit/],
    ["cmyk.jpg", {}, /CMYK JPEG/],
    ["subsampled.jpg", {}, /subsampled by 3 × 1/],
    ["strings.npy", {}, /strings/],
    ["deflated.npz", {}, /several arrays: "real", "both"/],
    ["version-7.mat", { variable: "record" }, /structs/],
    ["version-7.mat", { variable: "other" }, /no variable "other".*"both" \[3, 4\]/],
    ["alpha.png", { variable: "x" }, /only .mat, .npz, HDF5 and FITS/],
    ["pair.cfl", {}, /needs its .hdr/],
    ["pair.cfl", { header: Buffer.from("# Dimensions\n2 2\n") }, /32 bytes, but the .cfl file has 48/],
  ])("%s %o", async (name, options, message) => {
    await expect(read(name, options)).rejects.toThrow(message);
  });

  test.each([
    ["", /empty/],
    [`${"MATLAB 7.0 MAT-file".padEnd(124)}\0\x02IM`, /.mat file is damaged or cut short/],
    ["GIF89a\x01\0", /GIF/],
    ["\x01\x02\x03\x04", /not PNG, TIFF/],
  ])("%j", async (content, message) => {
    await expect(decode(Buffer.from(content, "latin1"))).rejects.toThrow(message);
  });
});

test("a .npy file can be read in pieces", () => {
  const bytes = fixture("complex.npy");
  const header = parseNpyHeader(bytes.subarray(0, npyHeaderLength(bytes.subarray(0, 12))));
  const second = header.dataOffset + header.entryBytes;
  const values = npyValues(bytes.subarray(second, second + 2 * header.entryBytes), header);
  expect([...values]).toEqual([1, 2, 13, 14].map((i) => complexPattern.data[i]));
});

test("channels move between the first and the last axis", () => {
  const [first, last] = [real([3, 1, 2], [1, 2, 3, 4, 5, 6]), real([1, 2, 3], [1, 3, 5, 2, 4, 6])];
  expect(channelsLast(first)).toEqual(last);
  expect(channelsFirst(last)).toEqual(first);
});
