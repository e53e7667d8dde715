import { applyUntyped, spaceOf, tensor } from "@csalsa/core";
import { deblur, makePsf } from "@csalsa/imaging";
import { pad, varyingConvolution } from "@csalsa/operators";
import { expect, test } from "vitest";
import { exposed } from "../../bench/src/specimens.ts";
import { distance, harness, scene } from "./harness.ts";

const { csalsa, save, load, json } = harness();
const stackOf = (values, spacing) => ({ tensor: values, layout: "stack", spacing, spacingUnit: "micron" });
const psf = makePsf("gaussian:0.7", 3);
const { truth, counts } = exposed("cells", { shape: [4, 40, 150], psf, depth: 4, peak: 80, endless: true });
const raw = { ...counts, data: counts.data.map((count) => 100 + 3 * count) };

test("tiles share the camera and the weight of a stack, and an undeclared camera is told once", async () => {
  await save("y.npy", raw);
  const words = "deblur y.npy --axes zyx --psf gaussian:0.7 --noise poisson --memory 44M --report r.json -o x.npy";
  expect((await csalsa(`${words} --offset 100 --gain 3`)).code).toBe(0);
  expect(json("r.json").tiles).toBeGreaterThan(1);
  expect(json("r.json").warnings).toEqual([]);
  const whole = deblur(raw, { psf, noise: "poisson", offset: 100, gain: 3 }).x;
  const scaled = { data: truth.data.map((value) => 3 * value) };
  expect(distance((await load("x.npy")).tensor, scaled) / distance(whole, scaled)).toBeCloseTo(1, 1);
  const { stderr } = await csalsa(`${words} --max-iterations 1 --force`);
  expect(stderr.match(/--offset, --gain and --read-noise/g)).toHaveLength(1);
});

test("the files' voxel sizes make and resample the PSF", async () => {
  await save("y.tif", stackOf(scene([5, 12, 12], 1), [0.4, 0.1, 0.1]));
  await save("fine.tif", stackOf(psf, [0.2, 0.05, 0.05]));
  await save("wrong.tif", stackOf(psf, [350, 350, 350]));
  async function report(flags) {
    await csalsa(`deblur y.tif --sigma 1 --max-iterations 2 --force --report r.json -o x.npy ${flags}`);
    return { ...json("r.json"), x: (await load("x.npy")).tensor };
  }
  expect((await report("--psf fine.tif")).notes.join()).toMatch(
    /from voxels of 0.2 × 0.05 × 0.05 µm to 0.4 × 0.1 × 0.1/,
  );
  expect((await report("--psf fine.tif --psf-voxel-size 0.4,0.1,0.1")).notes.join()).not.toMatch(/resampled/);
  expect((await report("--psf wrong.tif")).warnings.join()).toMatch(/too far apart/);
  const lens = "--psf widefield:1.2,520,1.33";
  const [filed, flagged] = [await report(lens), await report(`${lens} --voxel-size 0.4,0.1,0.1`)];
  expect(distance(filed.x, flagged.x)).toBeLessThan(1e-3);
  expect(distance(filed.x, (await report(`${lens} --voxel-size 0.4,0.2,0.2`)).x)).toBeGreaterThan(1);
  expect((await report(`${lens} --voxel-size 0.4,0.1,0.1 --slices`)).slices).toBe(5);
});

test("each tile gets the blur of its own place", async () => {
  // Pure shifts show at once if a kernel is taken from the wrong place.
  const shifts = [0, 2, 4].map((at) =>
    applyUntyped(pad(spaceOf(tensor([1, 1], [1])), { shape: [1, 5], offset: [0, at] }), tensor([1, 1], [1])),
  );
  const grid = tensor(
    [1, 3, 1, 5],
    shifts.flatMap(({ data }) => [...data]),
  );
  const sharp = scene([12, 330]);
  const y = applyUntyped(varyingConvolution(spaceOf(sharp), grid, { boundary: "reflect" }), sharp);
  await Promise.all([save("y.npy", y), save("grid.npy", grid)]);
  const words = "deblur y.npy --psf grid.npy --psf-grid 1,3 --psf-origin center --sigma 0.3 --max-iterations 25";
  await csalsa(`${words} --memory 2M --report r.json -o x.npy`);
  expect(json("r.json").tiles).toBeGreaterThan(1);
  expect(distance((await load("x.npy")).tensor, sharp)).toBeLessThan(distance(y, sharp) / 3);
});
