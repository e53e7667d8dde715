import { complexTensor, tensor } from "@csalsa/core";
import { deblur, denoiseTask, estimateNoise, estimateTaskNoise, makePsf, psnr } from "@csalsa/imaging";
import fc from "fast-check";
import { expect, test } from "vitest";
import { median } from "../src/noise/median.ts";
import { blurred, filled, mapped, noisy, scatteredMask, scene } from "./scenes.ts";

const error = (estimate, sigma) => Math.abs(estimate / sigma - 1);

test("the median is the middle of the sorted values", () => {
  const lists = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(lists, (list) => median(Float64Array.from(list)) === Float64Array.from(list).sort()[list.length >> 1]),
    { seed: 1 },
  );
});

test.each([[[128, 128]], [[24, 48, 48]], [[1, 4000]], [[3, 101, 67]]])("σ of a picture of shape %j", (shape) => {
  expect(error(estimateNoise(noisy(scene(shape), 3)), 3)).toBeLessThan(0.1);
});

test("channels combine as a root mean square, and the parts of complex noise add", () => {
  const noise = noisy(
    filled([2, 96, 96], () => 0),
    1,
  );
  const uneven = mapped(noise, (value, i) => value * (i < 96 * 96 ? 1 : 7));
  expect(error(estimateNoise(uneven, { channels: true }), 5)).toBeLessThan(0.06);
  expect(error(estimateNoise(noisy(complexTensor(noise.shape, noise.data.fill(0)), 2)), 2)).toBeLessThan(0.06);
});

test.each([0.95, 0.6, 0.4, 0.2])("with a share of %d observed, steep shading is not taken for noise", (share) => {
  const shaded = filled([128, 128], (row, column) => 9 * row + 0.3 * row * column - 0.2 * column ** 2);
  const mask = scatteredMask(shaded.shape, share);
  const y = mapped(noisy(shaded, 2), (value, i) => value * mask.data[i]);
  expect(error(estimateNoise(y, { mask }), 2)).toBeLessThan(0.12);
});

test("too few pixels give zero, or the rounding of whole numbers", () => {
  expect(estimateNoise([[1, 5]])).toBe(0);
  expect(estimateNoise(Uint16Array.of(1, 5))).toBeCloseTo(Math.sqrt(1 / 12));
});

test("noise that demosaicing smoothed is estimated at a coarser scale, and white noise is not", () => {
  const shape = [3, 192, 192];
  const white = noisy(
    filled(shape, () => 0),
    5,
  );
  const mosaic = filled(shape, (row, column, channel) => Number((row % 2) + (column % 2) === channel));
  const [redOrBlue, green] = [
    [1, 2, 1, 2, 4, 2, 1, 2, 1],
    [0, 1, 0, 1, 4, 1, 0, 1, 0],
  ].map((taps) =>
    blurred(
      mapped(white, (value, i) => value * mosaic.data[i]),
      tensor(
        [1, 3, 3],
        taps.map((tap) => tap / 4),
      ),
    ),
  );
  const bilinear = mapped(white, (_, i) => (Math.floor(i / 192 ** 2) === 1 ? green : redOrBlue).data[i]);
  const [coarse, fine] = [bilinear, white].map((noise) =>
    denoiseTask(
      mapped(scene(shape), (value, i) => value + noise.data[i]),
      { channels: true },
    ),
  );
  // The interpolated noise has σ = 3.8, of which the finest details show 1.2.
  expect(coarse.sigma).toBeGreaterThan(2.4);
  expect(coarse.sigma).toBeLessThan(4.6);
  expect(error(fine.sigma, 5)).toBeLessThan(0.05);
  expect([coarse, fine].map(({ notes }) => notes.join().includes("coarser"))).toEqual([true, false]);
});

test("noise that is not white is measured where the kernel passes nothing, so deblurring does not amplify it", () => {
  const [shape, psf] = [[112, 112], "gaussian:1.6"];
  const truth = scene(shape);
  const white = noisy(
    filled(shape, () => 0),
    3,
  );
  const [plain, smoothed] = [white, blurred(white, makePsf("gaussian:0.7"))].map((noise) =>
    mapped(blurred(truth, makePsf(psf)), (value, i) => value + noise.data[i]),
  );
  const { x, notes } = deblur(smoothed, { psf });
  expect(psnr(x, truth)).toBeGreaterThan(psnr(smoothed, truth) + 1);
  expect(notes.join()).toContain("frequencies that the kernel removes");
  // Tiles take their floor from here.
  expect(estimateTaskNoise(smoothed, { psf }).floor.source).toContain("kernel removes");
  expect(estimateTaskNoise(plain, { psf }).floor.sigma).toBeLessThan(3);
});
