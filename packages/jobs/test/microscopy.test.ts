import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { applyUntyped, spaceOf, tensor } from "@csalsa/core";
import { deblur, makePsf, mse } from "@csalsa/imaging";
import { decode, encode, formatOfName } from "@csalsa/io";
import { varyingConvolution } from "@csalsa/operators";
import { afterAll, expect, test } from "vitest";
import { exposed } from "../../bench/src/specimens.ts";
import { withTaskFlags } from "../../cli/src/terminal/wording.ts";
import { mapped, scene } from "../../imaging/test/scenes.ts";
import { runBatch } from "../src/batch/batch.ts";
import { perform } from "../src/batch/perform.ts";

const folder = mkdtempSync(join(tmpdir(), "csalsa-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function saved(name, picture) {
  writeFileSync(join(folder, name), (await encode(picture, formatOfName(name))).files[0].bytes);
  return join(folder, name);
}

/** The report of a job, with its picture. */
async function deblurred(input, settings, megabytes = 1000) {
  const job = { task: "deblur", input, output: join(folder, "x.npy"), settings };
  const runner = { width: 1, local: true, run: perform, close: async () => {} };
  const { signal } = new AbortController();
  const [{ report, message }] = await runBatch([job], { runner, memory: megabytes * 2 ** 20, stamp: false, signal });
  expect(message).toBeUndefined();
  return { ...report, x: (await decode(readFileSync(job.output))).tensor };
}

const psf = makePsf("gaussian:0.5", 3);

test("tiles share the camera and the weight of a stack, and an undeclared camera is told once", async () => {
  const { truth, counts } = exposed("cells", { shape: [3, 20, 150], psf, depth: 16, peak: 80, endless: true });
  const raw = mapped(counts, (count) => 100 + 3 * count);
  const [input, camera] = [await saved("y.npy", raw), { psf: "gaussian:0.5", noise: "poisson", offset: 100, gain: 3 }];
  const { x, tiles, warnings } = await deblurred(input, { ...camera, axes: "zyx" }, 20);
  expect([tiles > 1, warnings]).toEqual([true, []]);
  const whole = deblur(raw, camera).x;
  expect(mse(x, whole)).toBeLessThan(
    0.02 *
      mse(
        whole,
        mapped(truth, (value) => 3 * value),
      ),
  );
  const blind = await deblurred(input, { psf: camera.psf, noise: "poisson", axes: "zyx", maxIterations: 1 }, 20);
  expect(withTaskFlags(blind.warnings.join(), []).match(/--offset, --gain and --read-noise/g)).toHaveLength(1);
});

test("the files' voxel sizes make and resample the PSF", async () => {
  const stack = (name, values, spacing) => saved(name, { tensor: values, layout: "stack", spacing, spacingUnit: "um" });
  const voxelSize = [0.4, 0.1, 0.1];
  const input = await stack("y.tif", scene([5, 10, 10]), voxelSize);
  const [fine, wrong] = [await stack("fine.tif", psf, [0.2, 0.05, 0.05]), await stack("wrong.tif", psf, [9, 9, 9])];
  const run = (settings) => deblurred(input, { sigma: 1, maxIterations: 2, ...settings });
  expect((await run({ psf: fine })).notes.join()).toMatch(/from voxels of 0.2 × 0.05 × 0.05 µm to 0.4 × 0.1 × 0.1/);
  expect((await run({ psf: fine, psfVoxelSize: voxelSize })).notes.join()).not.toMatch(/resampled/);
  expect((await run({ psf: wrong })).warnings.join()).toMatch(/too far apart/);
  const lens = { psf: "widefield:1.2,520,1.33" };
  const { x } = await run(lens);
  expect(mse(x, (await run({ ...lens, voxelSize })).x)).toBeLessThan(1e-6);
  expect(mse(x, (await run({ ...lens, voxelSize: [0.4, 0.2, 0.2] })).x)).toBeGreaterThan(1);
  expect((await run({ ...lens, voxelSize, slices: true })).slices).toBe(5);
});

test("each tile gets the blur of its own place", async () => {
  // Pure shifts show at once if a kernel is taken from the wrong place.
  const grid = tensor([1, 3, 1, 5], [1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1]);
  const sharp = scene([6, 330]);
  const y = applyUntyped(varyingConvolution(spaceOf(sharp), grid, { boundary: "reflect" }), sharp);
  const settings = { psf: await saved("grid.npy", grid), psfGrid: [1, 3], psfOrigin: "center", sigma: 0.3 };
  const { x, tiles } = await deblurred(await saved("row.npy", y), { ...settings, maxIterations: 15 }, 0.5);
  expect(tiles).toBeGreaterThan(1);
  expect(mse(x, sharp)).toBeLessThan(mse(y, sharp) / 9);
});
