import { readdirSync } from "node:fs";
import { InputError, lengthOf } from "@csalsa/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode, type DecodeOptions } from "../src/index.ts";
import { fixture, read, withPngChecksums } from "./files.ts";

const names = readdirSync(new URL("fixtures", import.meta.url)).filter(
  (name) => !/^(\.|pair|orientation-[^6])/.test(name),
);
const variables: Record<string, string[]> = { "deflated.npz": ["both"], "version-7.mat": ["both", "sparse"] };
const files = names.flatMap((name) => (variables[name] ?? [undefined]).map((variable) => ({ name, variable })));

/** Copies with a few bytes overwritten, often by extremes, and sometimes cut short. */
function damagedCopies(bytes: Buffer) {
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const value = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.noBias(fc.nat(255)));
  const changes = fc.array(fc.tuple(place, value), { maxLength: 4 });
  return fc.tuple(changes, fc.oneof(place, { arbitrary: fc.constant(bytes.length), weight: 4 })).map(([list, end]) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of list) copy[at] = byte;
    return copy.subarray(0, end);
  });
}

async function outcomeOf(bytes: Buffer, options?: DecodeOptions) {
  try {
    const { tensor } = await decode(bytes, options);
    expect(tensor.data.length).toBe(lengthOf(tensor));
    return tensor;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return "refused";
  }
}

function forDamaged(bytes: Buffer, check: (copy: Buffer) => Promise<unknown>, numRuns = 300) {
  const property = fc.asyncProperty(damagedCopies(bytes), async (copy) => void (await check(copy)));
  return fc.assert(property, { seed: 5, numRuns });
}

test.each(files)("damage to $name gives an array or an InputError", async ({ name, variable }) => {
  const sealed = name.endsWith(".png") ? withPngChecksums : (copy: Buffer) => copy;
  await forDamaged(fixture(name), (copy) => outcomeOf(sealed(copy), { variable }), name.endsWith(".jpg") ? 60 : 300);
});

test("a picture is written whatever the damage to its EXIF block", async () => {
  const picture = await read("camera.jpg");
  await forDamaged(Buffer.from(picture.metadata!.exif!), async (exif) => {
    for (const format of ["png", "tiff"] as const) {
      const { files } = await encode({ ...picture, metadata: { exif } }, format);
      expect((await decode(files[0].bytes)).tensor).toEqual(picture.tensor);
    }
  });
});

test("damage to text or to a BART header gives an array or an InputError", async () => {
  await forDamaged(Buffer.from('sep=;\nkernel\n;a;b\n0;"0,5";1/9\n1;-2e3;5%\n'), outcomeOf, 1000);
  await forDamaged(Buffer.from("0,1,2\n0.5,1,3\n4,5,6\n"), outcomeOf, 1000);
  await forDamaged(fixture("pair.hdr"), (header) => outcomeOf(fixture("pair.cfl"), { header }));
});

test.each(["alpha.png", "stored.npz"])("the checksums of %s let no damage change a value", async (name) => {
  const whole = await outcomeOf(fixture(name));
  await forDamaged(fixture(name), async (copy) => expect(["refused", whole]).toContainEqual(await outcomeOf(copy)));
});

test.each([
  "interlaced.png",
  "tiles.tif",
  "imagej.tif",
  "progressive.jpg",
  "fortran.npy",
  "version-4.mat",
  "lossy.webp",
  "runs.bmp",
  "16-bit.ppm",
])("no beginning of %s passes for another array", async (name) => {
  const bytes = fixture(name);
  const whole = await outcomeOf(bytes);
  for (let end = 0; end < bytes.length; end++) {
    expect(["refused", whole]).toContainEqual(await outcomeOf(bytes.subarray(0, end)));
  }
});
