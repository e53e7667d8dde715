import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { decode, encode } from "../src/index.ts";
import { forDamaged, outcomeOf } from "./damage.ts";
import { fixture, read, withPngChecksums } from "./files.ts";

const names = readdirSync(new URL("fixtures", import.meta.url)).filter(
  (name) => !/^(\.|pair|orientation-[^6])/.test(name),
);
const variables: Record<string, string[]> = { "deflated.npz": ["both"], "version-7.mat": ["both", "sparse"] };
const files = names.flatMap((name) => (variables[name] ?? [undefined]).map((variable) => ({ name, variable })));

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
