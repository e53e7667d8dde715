import { describe, expect, test } from "vitest";
import { decode, encode, type OutputFormat, type PictureToWrite } from "../src/index.ts";
import { pattern, read } from "./files.ts";

async function through(picture: PictureToWrite, format: OutputFormat) {
  const { files, notes } = await encode(picture, format);
  return { ...(await decode(files[0].bytes)), said: notes.join(" ") };
}

/** The tags of an EXIF block and its directories, read without the library: a number, a fraction, or text. */
function tagsOf(exif: Uint8Array) {
  const view = new DataView(exif.buffer, exif.byteOffset);
  const [short, long] = [(at) => view.getUint16(at, exif[0] === 73), (at) => view.getUint32(at, exif[0] === 73)];
  const tags = {};
  for (const starts = [long(4)]; starts.length > 0;) {
    const start = starts.pop()!;
    for (let at = start + 2; at < start + 2 + 12 * short(start); at += 12) {
      const [tag, type, count, value] = [short(at), short(at + 2), long(at + 4), long(at + 8)];
      const place = count > 4 ? value : at + 8;
      if (tag === 34665 || tag === 34853) starts.push(value);
      else if (type === 3 || type === 4) tags[tag] = type === 3 ? short(at + 8) : value;
      else if (type === 5) tags[tag] = long(value) / long(value + 4);
      else tags[tag] = Buffer.from(exif.subarray(place, place + count)).toString();
    }
  }
  return tags;
}

const colour = { tensor: pattern([3, 5, 7]), layout: "colour", sampleType: "uint8" } as const;
const grey = { ...colour, tensor: pattern([5, 7]), layout: "grey" } as const;
const photo = await read("camera.jpg");
const { icc, exif } = photo.metadata as Required<NonNullable<typeof photo.metadata>>;

describe.each(["png", "jpeg", "tiff", "webp"] as const)("%s", (format) => {
  test("keeps a camera's profile, resolution and EXIF, and is not turned again", async () => {
    const back = await through(photo, format);
    expect([back.tensor.shape, back.notes, back.transfer, back.camera]).toEqual([[3, 17, 9], [], "srgb", true]);
    expect(back.metadata).toMatchObject({ icc, resolution: [expect.closeTo(300, 1), expect.closeTo(150, 1)] });
    const tags = tagsOf(back.metadata!.exif!);
    expect(tags).toMatchObject({ 1: "N\0", 2: 48, 271: "Maker\0", 33434: 0.008, 40962: 9, 40963: 17 });
    expect([tags[274] ?? 1, tags[37396]]).toEqual([1, undefined]);
    if (format === "tiff") expect(back.said).toMatch(/maker's note/);
    else {
      const placeIn = (block) => Buffer.from(block).indexOf("a private note");
      expect([tags[37500], placeIn(back.metadata!.exif)]).toEqual(["a private note", placeIn(exif)]);
    }
  });

  test.each(["srgb", 1, 2.2] as const)("keeps the curve %s", async (transfer) => {
    for (const picture of [grey, colour]) {
      const back = await through({ ...picture, transfer }, format);
      expect(back.transfer).toEqual(transfer === "srgb" ? transfer : expect.closeTo(transfer, 3));
      expect(back.camera).toBeUndefined();
    }
  });

  test("keeps a resolution that is not whole", async () => {
    const { metadata } = await through({ ...colour, metadata: { resolution: [12.7, 25.4] } }, format);
    expect(metadata!.resolution).toEqual([expect.closeTo(12.7, 5), expect.closeTo(25.4, 5)]);
  });

  test("says nothing of untagged data", async () => {
    const { transfer, metadata, camera, said } = await through(colour, format);
    expect([transfer, metadata, camera, said]).toEqual([undefined, undefined, undefined, ""]);
  });

  test("keeps a profile longer than a segment of JPEG", async () => {
    const long = Uint8Array.from({ length: 140_000 }, (_, i) => icc[i] ?? i % 251);
    const { metadata } = await through({ ...colour, metadata: { icc: long } }, format);
    expect(Buffer.compare(metadata!.icc!, long)).toBe(0);
  });
});

test("a profile for colour is not attached to grey, but its curve is", async () => {
  const back = await through({ ...photo, ...grey }, "png");
  expect([back.metadata!.icc, back.transfer]).toEqual([undefined, "srgb"]);
  expect(back.said).toMatch(/does not fit grey/);
});

test("the thumbnail is left out", async () => {
  const block = Buffer.from("II*\0\x08\0\0\0\x01\0\x0f\x01\x02\0\x02\0\0\0A\0\0\0\x1a\0\0\0\0\0\0\0\0\0", "latin1");
  const back = await through({ ...grey, metadata: { exif: block } }, "jpeg");
  expect([...back.metadata!.exif!]).toEqual([...block.subarray(0, 22), 0, 0, 0, 0]);
  expect(back.said).toMatch(/thumbnail/);
});

test.each([
  ["png", { metadata: { icc: icc.subarray(0, 200) } }, /profile is damaged/],
  ["png", { metadata: { exif: exif.subarray(0, 12) } }, /EXIF block is damaged/],
  ["png", { metadata: { exif: exif.subarray(0, 90) } }, /could not be read/],
  ["png", { transfer: "icc" }, /curve was left out/],
  ["tiff", { spacing: [1, 2], metadata: { resolution: [72, 72] } }, /in place of the resolution/],
  ["npy", { metadata: photo.metadata }, /left out: colour profile, resolution, EXIF/],
] as const)("what %s cannot keep is told (%#)", async (format, description, note) => {
  expect((await through({ ...colour, ...description }, format)).said).toMatch(note);
});

test.each([
  [{ transfer: -1 }, /gamma above zero/],
  [{ metadata: { resolution: [72] } }, /two numbers above zero/],
])("%j is refused", async (description, message) => {
  await expect(encode({ ...colour, ...description }, "png")).rejects.toThrow(message);
});

const tabulated = (curve: (x: number) => number) => Array.from({ length: 256 }, (_, i) => 65535 * curve(i / 255));

test.each([
  ["no entries", [], 1],
  ["one entry", [461], 1.8008],
  ["a table of sRGB", tabulated((x) => (x < 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4)), "srgb"],
  ["a table of a power", tabulated((x) => x ** 2.2), expect.closeTo(2.2, 2)],
  ["a table of Rec. 709", tabulated((x) => (x < 0.081 ? x / 4.5 : ((x + 0.099) / 1.099) ** (1 / 0.45))), "icc"],
])("the curve of a grey profile with %s", async (_, entries, transfer) => {
  const profile = Buffer.alloc(156 + 2 * entries.length);
  for (const [text, at] of Object.entries({ GRAY: 16, acsp: 36, kTRC: 132, curv: 144 })) profile.write(text, at);
  for (const [at, word] of [
    [0, profile.length],
    [128, 1],
    [136, 144],
    [152, entries.length],
  ])
    profile.writeUInt32BE(word, at);
  entries.forEach((entry, i) => profile.writeUInt16BE(Math.round(entry), 156 + 2 * i));
  expect((await through({ ...grey, metadata: { icc: profile } }, "png")).transfer).toEqual(transfer);
});
