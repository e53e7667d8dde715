import { apply, spaceOf, tensor } from "@csalsa/core";
import { pad, varyingConvolution } from "@csalsa/operators";
import { expect, test } from "vitest";
import { deblur, deblurTask, makePsf, psnr, readPsf, upscale } from "../src/index.ts";
import { noisy, scatteredMask, scene } from "./scenes.ts";

const kernels = ["motion:7,0", "motion:7,45", "motion:7,90", "motion:7,135"].map((words) => {
  const kernel = makePsf(words);
  return apply(pad(spaceOf(kernel), { shape: [7, 7] }), kernel);
});
const grid = tensor(
  [2, 2, 7, 7],
  kernels.flatMap(({ data }) => [...data]),
);

test("a grid undoes a blur that varies, in colour and under a mask, as no one of its kernels does", () => {
  const truth = scene([2, 20, 22]);
  const y = noisy(apply(varyingConvolution(spaceOf(truth), grid, { boundary: "reflect" }), truth), 1);
  const options = { channels: true, mask: scatteredMask([20, 22], 0.95) };
  const task = deblurTask(y, { ...options, psf: grid });
  const result = task.solve();
  expect([result.status, result.warnings]).toEqual(["converged", []]);
  expect(Math.hypot(...task.residualOf(result).data) / result.residual).toBeCloseTo(1, 3);
  const single = deblur(y, { ...options, psf: kernels[1] });
  expect(psnr(result.x, truth)).toBeGreaterThan(Math.max(psnr(single.x, truth), psnr(y, truth)) + 3);
});

test("a given radius is met", () => {
  const truth = scene([20, 20]);
  const y = noisy(apply(varyingConvolution(spaceOf(truth), grid), truth), 2);
  const { status, residual } = deblur(y, { psf: grid, epsilon: 40, boundary: "periodic" });
  expect(status).toBe("converged");
  expect(residual).toBeCloseTo(40, 1);
});

test("a stack and a mosaic are the same grid, and each kernel is normalised", () => {
  const picture = { y: { field: "real", shape: [30, 30] }, channels: false };
  const mosaic = tensor(
    [14, 14],
    Array.from({ length: 196 }, (_, i) => {
      const [row, column] = [Math.floor(i / 14), i % 14];
      const cell = 2 * Math.floor(row / 7) + Math.floor(column / 7);
      return 2 ** cell * kernels[cell].data[(row % 7) * 7 + (column % 7)];
    }),
  );
  for (const psf of [mosaic, { ...grid, shape: [4, 7, 7] }]) {
    const read = readPsf(picture, psf, { psfGrid: [2, 2] }).grid;
    expect(read.counts).toEqual([2, 2]);
    read.kernels.data.forEach((tap, i) => expect(tap).toBeCloseTo(grid.data[i], 12));
  }
  expect(readPsf(picture, mosaic, {}).grid).toBeUndefined();
  expect(() => readPsf(picture, mosaic, { psfGrid: [3, 2] })).toThrow(/no grid of 3 × 2/);
  expect(() => upscale(scene([8, 8]), { psf: grid })).toThrow(/upscale takes one PSF/);
});
