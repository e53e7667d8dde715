import fc from "fast-check";
import { expect, test } from "vitest";
import { channelsLast, decode, encode, formatOfName, requireWritable } from "../src/index.ts";
import { complexPattern, fixture, pattern, read, real } from "./files.ts";

async function roundTrip(...given: Parameters<typeof encode>) {
  const { files, clipped, notes } = await encode(...given);
  return { ...(await decode(files[0].bytes, { header: files[1]?.bytes })), clipped, notes: notes.join(" ") };
}

test.each([
  ...["1-bit", "16-bit", "alpha", "colour-key", "interlaced"].flatMap((name) => [
    [`${name}.png`, "png"] as const,
    [`${name}.png`, "tiff"] as const,
  ]),
  ...["float-predictor", "planar", "tiles", "imagej"].map((name) => [`${name}.tif`, "tiff"] as const),
])("%s keeps its depth, alpha and spacing as %s", async (name, format) => {
  const picture = await read(name);
  expect(await roundTrip(picture, format)).toEqual({ ...picture, format, clipped: 0, notes: "" });
});

test("arrays of every rank and type survive .npy and .mat", async () => {
  const types = ["uint8", "uint16", "uint32", "uint64", "int8", "int16", "int32", "int64", "float32"] as const;
  const shapes = fc.array(fc.integer({ min: 0, max: 4 }), { minLength: 2, maxLength: 5 });
  const formats = fc.constantFrom("npy" as const, "mat" as const);
  await fc.assert(
    fc.asyncProperty(shapes, fc.constantFrom(...types), formats, async (shape, sampleType, format) => {
      const tensor = pattern(shape, 128);
      const back = await roundTrip(tensor, format, { sampleType });
      expect([back.tensor, back.sampleType]).toEqual([tensor, sampleType]);
    }),
    { seed: 1 },
  );
});

test.each(["npy", "mat", "cfl"] as const)("complex values survive .%s", async (format) => {
  expect((await roundTrip(complexPattern, format)).tensor).toEqual(complexPattern);
});

test("the bytes are those of NumPy and BART", async () => {
  const { files } = await encode(await read("progressive.npy"), "npy", { keepType: true });
  expect(Buffer.from(files[0].bytes)).toEqual(fixture("progressive.npy"));
  const pair = await encode(await read("pair.cfl", { header: fixture("pair.hdr") }), "cfl");
  expect(Buffer.from(pair.files[0].bytes)).toEqual(fixture("pair.cfl"));
});

test("colour becomes the last axis of an array, in float64", async () => {
  const back = await roundTrip(await read("packbits.tif"), "npy");
  expect([back.tensor, back.sampleType]).toEqual([channelsLast(pattern([3, 5, 7])), "float64"]);
});

test.each(["png", "tiff"] as const)("clipping to %s is counted, and rounding is not", async (format) => {
  const back = await roundTrip({ tensor: real([1, 5], [-3, -0.4, 7.6, 255.4, 300]), sampleType: "uint8" }, format);
  expect([[...back.tensor.data], back.clipped]).toEqual([[0, 0, 8, 255, 255], 2]);
  expect(back.notes).toMatch(/2 of 5 values were clipped to 0…255/);
});

test("a complex picture is its magnitude, scaled to fit", async () => {
  const back = await roundTrip({ ...real([1, 3], [3, 0, 0, 4, -1, 0]), field: "complex" }, "png");
  expect([...back.tensor.data]).toEqual([255, 51, 0]);
  expect(back.notes).toMatch(/magnitude.*0…5 became 0…255/);
});

test.each([
  { given: [0, 0.2, 1], written: [0, 51, 255] },
  { given: [0, 7, 1000], written: [0, 7, 1000] },
  { given: [0.2, 99.6, 250], written: [0, 100, 250] },
  { given: [-1e-6, 0, 4e-6], written: [0, 51, 255] },
  { given: [0, 0, 0], written: [0, 0, 0] },
])("values $given of no known scale become $written in a PNG", async ({ given, written }) => {
  expect([...(await roundTrip(real([1, 3], given), "png")).tensor.data]).toEqual(written);
});

test("premultiplied values are divided by alpha for PNG only", async () => {
  const [tensor, alpha] = [real([1, 1], [20]), real([1, 1], [51])];
  const picture = { tensor, alpha, premultiplied: true, sampleType: "uint8" as const };
  expect((await roundTrip(picture, "png")).tensor.data[0]).toBe(100);
  expect(await roundTrip(picture, "tiff")).toMatchObject({ tensor, alpha, premultiplied: true });
});

test.each([
  [{ shape: [5, 6, 7] }, "png", /stack of 5 pictures/],
  [{ shape: [3, 6, 3] }, "png", /first or the last axis/],
  [{ shape: [2, 5, 6, 7] }, "tiff", /too many axes/],
  [{ shape: [4, 4], spacing: [1e-12, 1] }, "tiff", /Change the unit/],
  [{ shape: [0, 4] }, "cfl", /none empty/],
  [{ shape: [2 ** 14, 2 ** 14] }, "mat", /under 2 GiB/],
  [{ shape: [4, 4], layout: "colour" }, "npy", /does not fit the layout/],
  [{ shape: [4, 4], alpha: { shape: [2, 2] } }, "png", /alpha must have/],
] as const)("%j is known not to fit %s before it exists", (outline, format, message) => {
  expect(() => requireWritable(outline, format)).toThrow(message);
});

test("a name gives its format in any case", () => {
  expect(["a.PNG", "a.b.Tif", "a.tiff", "a.cfl"].map(formatOfName)).toEqual(["png", "tiff", "tiff", "cfl"]);
  expect(["a.jpg", "a.JPEG", "a.webp"].map(formatOfName)).toEqual(["jpeg", "jpeg", "webp"]);
  expect(() => formatOfName("a.gif")).toThrow(/does not write .gif/);
  expect(() => formatOfName("a.png/b")).toThrow(/no extension/);
});
