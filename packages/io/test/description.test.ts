import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { decode, fileLimits } from "../src/index.ts";
import { fixture, pattern, read, withPngChecksums } from "./files.ts";

const bytes = (...parts: (string | ArrayLike<number>)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : Uint8Array.from(part))));
const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();
const profile = Uint8Array.from(pattern([300]).data);

/** Big-endian entries of [tag, type, count, value]. */
function directory(...entries: number[][]) {
  const rows = entries.map(([tag, type, count, value]) => words(tag * 65536 + type, count, value));
  return bytes([0, entries.length], ...rows, words(0));
}

/** Orientation 6, and a second directory at byte 38 with the colour space. */
const exif = (colourSpace: number) =>
  bytes("MM\0*", words(8), directory([274, 4, 1, 6], [34665, 4, 1, 38]), directory([40961, 4, 1, colourSpace]));

function png(chunks: Record<string, Buffer>) {
  const plain = fixture("16-bit.png");
  const added = Object.entries(chunks).map(([name, body]) => bytes(words(body.length), name, body, words(0)));
  return decode(withPngChecksums(bytes(plain.subarray(0, 33), ...added, plain.subarray(33))));
}

function jpeg(...segments: [marker: number, body: Buffer][]) {
  const added = segments.map(([marker, body]) => bytes([255, marker], words(body.length + 2).subarray(2), body));
  return decode(bytes("\xff\xd8", ...added, fixture("progressive.jpg").subarray(2)));
}

test.each([
  ["16-bit.png", "yx"],
  ["palette.png", "cyx"],
  ["progressive.jpg", "cyx"],
  ["planar.tif", "cyx"],
  ["tiles.tif", "?yx"],
  ["ome.tif", "zyx"],
  ["imagej.tif", "czyx"],
  ["fortran.npy", undefined],
])("the axes of %s are %s", async (name, axes) => {
  expect((await read(name)).axes).toBe(axes);
});

test.each([
  ["frames=2\nchannels=3", "ctyx"],
  ["frames=3\nslices=2", "tzyx"],
  ["slices=3\nchannels=2", "zcyx"],
])("a hyperstack of %j has the axes %s", async (sizes, axes) => {
  const tiff = fixture("imagej.tif");
  const stated = "channels=3\nslices=2";
  tiff.write(sizes.padEnd(stated.length), tiff.indexOf(stated));
  expect((await decode(tiff)).axes).toBe(axes);
});

describe("PNG", () => {
  const iCCP = bytes("name\0\0", deflateSync(profile));

  test.each([
    ["nothing", {}, undefined],
    ["a gamma", { gAMA: words(40_000) }, 2.5],
    ["sRGB beside a gamma", { sRGB: bytes([0]), gAMA: words(45_455) }, "srgb"],
    ["a profile beside a gamma", { iCCP, gAMA: words(45_455) }, "icc"],
  ])("the transfer curve of a file that states %s", async (_, chunks, transfer) => {
    expect((await png(chunks)).transfer).toBe(transfer);
  });

  test("profile, EXIF and resolution are kept, and the resolution turns with the picture", async () => {
    const [pHYs, eXIf] = [bytes(words(5000, 10_000), [1]), exif(1)];
    expect((await png({ pHYs })).metadata).toEqual({ resolution: [254, 127] });
    const { metadata } = await png({ iCCP, pHYs, eXIf });
    expect(metadata).toEqual({ icc: profile, exif: new Uint8Array(eXIf), resolution: [127, 254] });
  });

  test.each([
    ["a cut profile", { iCCP: iCCP.subarray(0, 40) }],
    ["a profile above the limit", { iCCP: bytes("a\0\0", deflateSync(Buffer.alloc(fileLimits.profileBytes + 1))) }],
    ["a gamma of 0", { gAMA: words(0) }],
    ["short chunks", { gAMA: bytes([1]), pHYs: bytes([1]), iCCP: bytes() }],
    ["a mere ratio of densities", { pHYs: bytes(words(1, 2), [0]) }],
  ])("%s: the pixels are read without it", async (_, chunks) => {
    expect(await png(chunks)).toStrictEqual(await read("16-bit.png"));
  });

  test("a damaged EXIF block is left out with a note", async () => {
    const { metadata, notes } = await png({ eXIf: exif(1).subarray(0, 20) });
    expect([metadata, notes.join()]).toEqual([undefined, expect.stringMatching(/EXIF block is damaged/)]);
  });
});

describe("JPEG", () => {
  test("the parts of a profile are joined by their numbers", async () => {
    const part = (number: number, body: Uint8Array) => bytes("ICC_PROFILE\0", [number, 2], body);
    const picture = await jpeg([0xe2, part(2, profile.subarray(100))], [0xe2, part(1, profile.subarray(0, 100))]);
    expect([picture.transfer, picture.metadata?.icc]).toEqual(["icc", profile]);
  });

  test.each([
    [1, "srgb"],
    [65535, undefined],
  ])("EXIF colour space %i is the curve %s", async (colourSpace, transfer) => {
    const picture = await jpeg([0xe1, bytes("Exif\0\0", exif(colourSpace))]);
    expect([picture.transfer, picture.metadata?.exif]).toEqual([transfer, new Uint8Array(exif(colourSpace))]);
  });

  test("the density of a turned file is given down and across", async () => {
    const { metadata } = await jpeg([0xe0, bytes("JFIF\0", [1, 1, 1, 1, 44, 0, 72, 0, 0])]);
    expect(metadata?.resolution).toEqual([300, 72]);
  });
});

test("a TIFF keeps its profile and resolution", async () => {
  const tags = directory(
    ...[256, 257].map((tag) => [tag, 4, 1, 1]),
    [258, 4, 1, 8],
    [273, 4, 1, 8],
    [282, 5, 1, 12],
    [283, 5, 1, 20],
    [296, 4, 1, 3],
    [34675, 7, profile.length, 28],
  );
  const picture = await decode(bytes("MM\0*", words(28 + profile.length, 0, 100, 2, 100, 1), profile, tags));
  expect([picture.transfer, picture.metadata]).toEqual(["icc", { icc: profile, resolution: [254, 127] }]);
});
