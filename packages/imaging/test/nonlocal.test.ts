import { apply, complexSpace, magnitude, randomTensor, realSpace, spaceOf, zeros } from "@csalsa/core";
import {
  ct,
  deblur,
  deblurTask,
  denoise,
  denoiseTask,
  inpaint,
  makePsf,
  mri,
  psnr,
  radialMask,
  upscale,
} from "@csalsa/imaging";
import { coilSensitivities, fft, radon } from "@csalsa/operators";
import { explain } from "@csalsa/solvers";
import { describe, expect, test } from "vitest";
import { blurred, filled, largestDifference, mapped, noisy, scatteredMask } from "./scenes.ts";

const NONLOCAL = { regularizer: "nonlocal" };
/** Two striped fields, which repeat and are nowhere flat. */
const cloth = (shape) =>
  filled(shape, (row, column, c) => 120 + (60 - 15 * c) * Math.sin(column < 22 ? (row + column) / 2 : row / 1.5));
const [truth, colours] = [cloth([48, 48]), cloth([3, 48, 48])];
const PSF = "motion:5,30";
const soft = noisy(blurred(truth, makePsf(PSF)), 2);

const kSpaceOf = (x) => noisy(apply(fft(spaceOf(x), { centered: true, axes: [-2, -1] }), x), 2);
const maps = zeros(complexSpace([2, 48, 48]));
maps.data.set(filled([2, 48, 48], (row, _, coil) => Math.cos(row / 30 - (coil * Math.PI) / 2)).data);
const views = apply(coilSensitivities(spaceOf(truth), maps), truth);
const angles = Array.from({ length: 20 }, (_, i) => (i * Math.PI) / 20);
const sinogram = noisy(apply(radon(spaceOf(truth), { angles }), truth), 10);
const halved = filled([24, 24], (row, column) =>
  [0, 1, 48, 49].reduce((sum, offset) => sum + truth.data[96 * row + 2 * column + offset] / 4, 0),
);

test.each([
  ["denoise", (o) => denoise(noisy(truth, 15), { sigma: 15, ...o })],
  ["denoise in colour", (o) => denoise(noisy(colours, 15), { sigma: 15, channels: true, ...o }), colours],
  ["denoise, not negative", (o) => denoise(noisy(truth, 15), { sigma: 15, nonnegative: true, ...o })],
  ["deblur", (o) => deblur(soft, { psf: PSF, sigma: 2, ...o })],
  ["deblur with mirrored edges", (o) => deblur(soft, { psf: PSF, sigma: 2, boundary: "reflect", ...o })],
  ["inpaint", (o) => inpaint(truth, { mask: scatteredMask([48, 48], 0.4), sigma: 0, ...o })],
  ["upscale", (o) => upscale(noisy(halved, 1), { sigma: 1, ...o })],
  ["mri", (o) => mri(kSpaceOf(truth), { mask: radialMask([48, 48], 20), sigma: 2, ...o })],
  ["mri with coils", (o) => mri(kSpaceOf(views), { mask: radialMask([48, 48], 16), coils: maps, sigma: 2, ...o })],
  ["ct", (o) => ct(sinogram, { size: 48, sigma: 10, ...o })],
])("%s restores a texture 2 dB better than TV", (_, restore, expected = truth) => {
  const quality = ({ x }) => psnr(x.field === "complex" ? magnitude(x) : x, expected);
  const result = restore(NONLOCAL);
  expect(result.status).toBe("converged");
  expect(result).not.toHaveProperty("lowerBound");
  expect(quality(result)).toBeGreaterThan(quality(restore({})) + 2);
});

test("CT warns that the prior suits only textures", () => {
  const { warnings } = ct(sinogram, { ...NONLOCAL, size: 48, sigma: 10, maxIterations: 1 });
  expect(warnings).toEqual([expect.stringContaining("tv is better")]);
});

test("the result scales with the data, and with a kernel that is not normalised", () => {
  const plain = deblur(soft, { ...NONLOCAL, psf: PSF, sigma: 2 }).x;
  const tiny = mapped(soft, (value) => value / 2 ** 20);
  const psf = mapped(makePsf(PSF), (tap) => tap / 2 ** 8);
  const scaled = deblur(tiny, { ...NONLOCAL, psf, normalizePsf: false, sigma: 2 / 2 ** 20 }).x;
  const restored = mapped(scaled, (value) => value * 2 ** 12);
  expect(psnr(restored, plain)).toBeGreaterThan(psnr(plain, truth) + 10);
});

test("data without noise are kept, and so is a constant", () => {
  const mask = scatteredMask([48, 48], 0.5);
  const { x } = inpaint(truth, { ...NONLOCAL, mask, sigma: 0 });
  const [kept, given] = [x, truth].map((each) => mapped(each, (value, i) => value * mask.data[i]));
  expect(largestDifference(kept, given)).toBeLessThan(1e-6);
  const flat = filled([11, 11], () => 5);
  for (const sigma of [0, 1]) {
    expect(largestDifference(denoise(flat, { ...NONLOCAL, sigma }).x, flat)).toBeLessThan(1e-9);
    expect(largestDifference(deblur(flat, { ...NONLOCAL, sigma, psf: "box:3" }).x, flat)).toBeLessThan(1e-6);
  }
});

describe.each([
  ["denoising", denoiseTask(noisy(truth, 15), { ...NONLOCAL, sigma: 15 })],
  ["deblurring", deblurTask(soft, { ...NONLOCAL, psf: PSF, sigma: 2 })],
])("a run of %s", (_, task) => {
  const whole = task.solve();

  test("is explained as not convex, and refuses a gap", () => {
    expect(explain(task.problem)).toMatch(
      /collaborativeFilter[^]*not the optimum of a convex problem, and no lower bound/,
    );
    expect(() => task.solve({ gap: 0.01 })).toThrow(/nonlocal regularizer has none/);
    expect(() => task.solve({ timeLimit: -1 })).toThrow(/timeLimit/);
  });

  test("counts its iterations through all stages, and watching changes nothing", async () => {
    const seen = [];
    const onProgress = (progress) => seen.push({ ...progress, x: progress.estimate(), bound: progress.lowerBound() });
    expect((await task.solveAsync({ onProgress })).x).toEqual(whole.x);
    const counts = Array.from({ length: whole.iterations }, (_, i) => i + 1);
    for (const entries of [seen, whole.history, [...task.iterate()]]) {
      expect(entries.map(({ iteration }) => iteration)).toEqual(counts);
    }
    const fractions = seen.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(seen.at(-1)).toMatchObject({ fraction: 1, x: whole.x });
    expect(seen.filter(({ bound }) => bound !== undefined)).toEqual([]);
    expect(whole.residual).toBeCloseTo(Math.hypot(...task.residualOf(whole).data), 6);
  });

  test("ends at any limit, and says that the prior is not done", () => {
    for (const count of [1, ...[16, 15, 12, 1].map((left) => whole.iterations - left)].filter((each) => each > 0)) {
      const limited = task.solve({ maxIterations: count });
      expect(limited).toMatchObject({ status: "iteration-limit", iterations: count });
      expect(limited.message).toMatch(/by TV alone|only partly applied/);
      const stop = new AbortController();
      const onProgress = ({ iteration }) => iteration === count && stop.abort();
      const cancelled = task.solve({ signal: stop.signal, onProgress });
      expect(cancelled).toMatchObject({ status: "cancelled", iterations: count, x: limited.x });
    }
    expect(task.solve({ timeLimit: 0 })).toMatchObject({ status: "time-limit", iterations: 1 });
    expect(task.solve({ maxIterations: whole.iterations })).toMatchObject({ status: "converged", x: whole.x });
  });

  test("may start from its own result", () => {
    const again = task.solve({ start: task.solve({ keepState: true }) });
    expect(psnr(again.x, truth)).toBeCloseTo(psnr(whole.x, truth), 0);
  });
});

test.each([
  [[4, 16, 16], {}, /two axes, but the picture is \[4, 16, 16\]; solve each slice/],
  [[200], {}, /two axes, but the picture is \[200\]; use tv/],
  [[3, 10, 40], { channels: true }, /11 × 11 pixels or more, but the picture is \[10, 40\]; use tv/],
  [[16, 16], { noise: "poisson" }, /Gaussian noise; for photon counts use tv/],
  [[16, 16], { synthesis: true }, /synthesis needs a wavelet regularizer, such as haar, but it is nonlocal/],
])("%j with %j is refused with a remedy", (shape, options, message) => {
  const picture = mapped(randomTensor(realSpace(shape)), Math.abs);
  expect(() => denoiseTask(picture, { ...NONLOCAL, ...options })).toThrow(message);
});
