import { deflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { decode, decodeSeries, encode } from "../src/index.ts";
import { forDamaged } from "./damage.ts";
import { instrument, pattern, real } from "./files.ts";

/** A fixture with some bytes replaced by as many others. */
function edited(name: string, ...edits: [string, string][]) {
  const bytes = instrument(name);
  for (const [from, to] of edits) {
    expect(bytes.indexOf(from, 0, "latin1")).toBeGreaterThan(0);
    bytes.write(to, bytes.indexOf(from, 0, "latin1"), "latin1");
  }
  return bytes;
}
/** The value of a short attribute of group 0x0028, before and after. */
const changed = (element: string, from: string, to: string): [string, string] => [
  `\x28\0${element}US\x02\0${from}`,
  `\x28\0${element}US\x02\0${to}`,
];
const large = [changed("\x10\0", "\x06\0", "\x20\x4e"), changed("\x11\0", "\x08\0", "\x20\x4e")];

const volume = pattern([2, 4, 6, 8]);
/** Rows run to the left and columns to the feet; slices go backward. */
const affine = [
  [-0.75, 0, 0, -10],
  [0, 0, -2.5, -20],
  [0, -0.5, 0, 30],
  [0, 0, 0, 1],
];

describe("one file", () => {
  test.each(["plain", "implicit", "big-endian", "bare", "deflated", "rle", "jpeg-ls", "jpeg-2000", "lossless"])(
    "%s.dcm has its signed 12-bit values, rescaled",
    async (name) => {
      const values = pattern([2, 6, 8], 4096).data.map((value) => 2 * (value - 2048) - 1024);
      expect((await decode(instrument(`${name}.dcm`))).tensor).toEqual(real([2, 6, 8], values));
    },
  );

  test.each(["", "-rle", "-jpeg-ls", "-jpeg-2000", "-lossless"])("colour%s.dcm has its colours", async (name) => {
    const { tensor, layout } = await decode(instrument(`colour${name}.dcm`));
    expect([layout, tensor]).toEqual(["colour", pattern([3, 6, 8])]);
  });

  test("a palette is applied from its first index", async () => {
    expect((await decode(instrument("palette.dcm"))).tensor).toEqual(pattern([3, 6, 8], 65536));
  });

  test("frames with a frame time are time", async () => {
    expect(await decode(instrument("cine.dcm"))).toMatchObject({ axes: "tyx", frameInterval: 0.04 });
  });

  test("enhanced frames are sorted by time and position, and each is rescaled by its own figures", async () => {
    const picture = await decode(instrument("enhanced.dcm"));
    expect(picture).toMatchObject({ tensor: volume, axes: "tzyx", affine, voxelSize: [2500, 500, 750] });
  });

  test("one without pixels is refused as that", async () => {
    const bytes = instrument("plain.dcm");
    const upTo = (tag: string) => decode(bytes.subarray(0, bytes.indexOf(tag, 0, "latin1")));
    await expect(upTo("\x28\0\x02\0US")).rejects.toThrow(/has no pixel data, as a plan/);
    await expect(upTo("\xe0\x7f\x10\0")).rejects.toThrow(/has no pixel data. It is cut short/);
  });

  test.each([
    ["plain", /need 1600000000 bytes/],
    ["rle", /cannot hold its frame/],
    ["jpeg-ls", /a frame holds 6 × 8/],
    ["jpeg-2000", /a frame holds 6 × 8/],
    ["lossless", /a frame holds 6 × 8/],
  ])("%s.dcm cannot claim more than it holds", async (name, message) => {
    await expect(decode(edited(`${name}.dcm`, ...large))).rejects.toThrow(message);
    await expect(decode(edited(`${name}.dcm`, ...large, ["IS\x02\x002 ", "IS\x02\x0099"]))).rejects.toThrow(/limit/);
  });

  test("a deflated file is inflated no further than its pixels", async () => {
    const [plain, deflated] = [instrument("plain.dcm"), instrument("deflated.dcm")];
    const start = (bytes: Buffer) => 144 + bytes.readUInt32LE(140);
    // The stream is cut short far behind the pixels, which only a reader that goes on would notice.
    const stream = deflateRawSync(Buffer.concat([plain.subarray(start(plain)), Buffer.alloc(2 ** 22)])).subarray(0, -9);
    const picture = await decode(Buffer.concat([deflated.subarray(0, start(deflated)), stream]));
    expect(picture.tensor).toEqual((await decode(plain)).tensor);
  });
});

describe("a series", () => {
  const files = (letters: string) => [...letters].map((name) => ({ name, bytes: instrument(`slice-${name}`) }));
  const withOther = (...edits: [string, string][]) => [
    ...files("abc"),
    { name: "d", bytes: edited("slice-d", ...edits) },
  ];

  test("is in order of position, whatever the names and numbers say, and its geometry arrives in NIfTI", async () => {
    const picture = await decodeSeries(files("abcda"));
    const tensor = real([4, 6, 8], volume.data.subarray(0, 192));
    expect(picture).toMatchObject({ tensor, layout: "stack", affine, notes: [expect.stringMatching(/^Copies/)] });
    expect(picture.warnings).toBeUndefined();
    const written = await decode((await encode(picture, "nifti")).files[0].bytes);
    expect(written).toMatchObject({ tensor, affine, spacing: [2.5, 0.5, 0.75], spacingUnit: "mm" });
  });

  test("with a gap gets a warning and no affine", async () => {
    const { warnings, affine } = await decodeSeries(files("abc"));
    expect([warnings, affine]).toEqual([[expect.stringMatching(/slices 2 and 3 is 5 mm, where 2.5 mm/)], undefined]);
  });

  test("among others is picked by its number", async () => {
    const mixed = withOther(["\x11\0IS\x02\x007", "\x11\0IS\x02\x008"]);
    await expect(decodeSeries(mixed)).rejects.toThrow(/2 series, with the numbers 7 \(3 of 6 × 8\), 8 \(1 of 6 × 8\)/);
    expect((await decodeSeries(mixed, { variable: "8" })).tensor.shape).toEqual([6, 8]);
  });

  test.each([
    [changed("\x10\0", "\x06", "\x03"), /differ in size: a is 6 × 8, but d is 3 × 8/],
    [["0.0\\-1.0", "1.0\\ 0.0"], /not parallel/],
    [["0.5\\0.75", "0.5\\0.95"], /pixels are/],
    [["25.0", "20.0"], /some are missing or extra/],
  ] as [[string, string], RegExp][])("whose slices disagree is refused: %j", async (edit, message) => {
    await expect(decodeSeries(withOther(edit))).rejects.toThrow(message);
  });
});

test.each([
  ["enhanced", 60],
  ["implicit", 80],
  ["deflated", 30],
  ["palette", 50],
  ["rle", 80],
  ["lossless", 120],
  ["jpeg-ls", 6],
  ["jpeg-2000", 6],
])("damage to %s.dcm gives a picture or an InputError, and neither tells of the patient", async (name, runs) => {
  async function check(copy: Buffer) {
    const outcome = await decode(copy).catch((error) =>
      error.name === "InputError" ? error.message : Promise.reject(error),
    );
    expect(JSON.stringify(outcome, (key, value) => (key === "data" ? 0 : value))).not.toMatch(/SECRET|19010203/);
  }
  await forDamaged(instrument(`${name}.dcm`), check, runs);
});
