import { randomTensor, uniformStream } from "@csalsa/core";
import { describe, expect, test } from "vitest";
import { deblur, deblurTask, denoiseTask, makePsf, mse, psnr } from "../src/index.ts";
import { exposed } from "../../bench/src/specimens.ts";
import { blurred, largestDifference, mapped, noisy, scene } from "./scenes.ts";

function counted(means, seed = 1) {
  const uniform = uniformStream(seed);
  return mapped(means, (mean) => {
    let count = 0;
    for (let time = -Math.log(uniform()); time < mean; time -= Math.log(uniform())) count++;
    return count;
  });
}

const poisson = { noise: "poisson", psf: "gaussian:1.2" };
const light = (side, peak) => {
  const { shape, data } = scene([side, side]);
  const [least, most] = [Math.min(...data), Math.max(...data)];
  return { field: "real", shape, data: data.map((value) => peak * ((value - least) / (most - least)) ** 2) };
};
const photonsOf = (truth, seed) => counted(blurred(truth, makePsf("gaussian:1.2")), seed);

describe("a camera", () => {
  test("with its offset and gain gives the picture of the photons, in its own units", () => {
    const photons = photonsOf(light(24, 50));
    const run = { ...poisson, maxIterations: 20 };
    const plain = deblur(photons, { ...run, background: 1 });
    const own = deblur(
      mapped(photons, (count) => 100 + 4 * count),
      { ...run, offset: 100, gain: 4, background: 4 },
    );
    expect(
      largestDifference(
        own.x,
        mapped(plain.x, (value) => 4 * value),
      ),
    ).toBeLessThan(1e-6);
    expect(own.notes.join()).toMatch(/camera's units, 4 to a photon, without the offset of 100/);
  });

  test("with read noise has values below its offset, and the dark stays dark", () => {
    const truth = light(48, 30);
    const y = noisy(
      mapped(photonsOf(truth), (count) => 100 + 2 * count),
      5,
    );
    const { x, notes, warnings } = deblur(y, { ...poisson, offset: 100, gain: 2, maxIterations: 40 });
    expect(Number(/read noise was estimated, as ([\d.]+\d)/.exec(notes.join())[1]) / 5).toBeCloseTo(1, 0.5);
    const total = ({ data }) => data.reduce((a, b) => a + b);
    expect(total(x) / 2 / total(truth)).toBeCloseTo(1, 1);
    expect(warnings).toEqual([]);
  });

  test.each([
    ["an offset", (count) => count + 100, {}, /not that of photons.*gain of (1|0\.9)/],
    ["an offset given as background", (count) => count + 100, { background: 100 }, /not that of photons/],
    ["a gain", (count) => 3 * count, {}, /not that of photons.*gain of (3|2\.[789])/],
    ["a gain below 1", (count) => count / 3, {}, /not that of photons/],
    ["too high an offset", (count) => count + 80, { offset: 100 }, /lower the offset/],
  ])("is found out by %s", (_, camera, options, warning) => {
    expect(deblurTask(mapped(photonsOf(light(96, 60)), camera), { ...poisson, ...options }).warnings.join()).toMatch(
      warning,
    );
  });

  test("is not suspected of true counts, however dim, bright or textured", () => {
    for (const [seed, peak] of [0.2, 1, 5, 40, 300].entries()) {
      expect(deblurTask(photonsOf(light(64, peak), seed + 1), poisson).warnings).toEqual([]);
    }
    const texture = mapped(blurred(randomTensor(light(64, 1)), makePsf("gaussian:0.6")), (value) => 600 + 200 * value);
    expect(denoiseTask(counted(texture), { noise: "poisson" }).warnings).toEqual([]);
  });

  test("under Gaussian noise has an offset, but no gain", () => {
    const y = noisy(light(16, 50), 1);
    const [plain, raised] = [0, 64].map((offset) =>
      denoiseTask(
        mapped(y, (v) => v + offset),
        { sigma: 1, offset },
      ).solve(),
    );
    expect(largestDifference(plain.x, raised.x)).toBeLessThan(1e-6);
    expect(() => denoiseTask(y, { gain: 2 })).toThrow(/gain needs Poisson noise/);
  });
});

describe("a volume of counts", () => {
  const psf = makePsf("gaussian:1.5,1.2,1.2", 3);
  const { truth, counts } = exposed("beads", { shape: [14, 30, 30], psf, depth: 2, peak: 100, endless: false });
  const options = { psf, noise: "poisson", spacing: [2, 1, 1] };
  const task = deblurTask(counts, options);
  const result = task.solve();

  test("comes out 1 dB above any step of Richardson–Lucy", () => {
    let [x, best] = [mapped(counts, () => 1), -Infinity];
    for (let step = 0; step < 40; step++) {
      const ratios = mapped(blurred(x, psf, "periodic"), (mean, i) => counts.data[i] / Math.max(mean, 1e-9));
      const factors = blurred(ratios, psf, "periodic").data;
      x = mapped(x, (value, i) => value * factors[i]);
      best = Math.max(best, psnr(x, truth));
    }
    expect(psnr(x, truth)).toBeLessThan(best);
    expect([result.status, result.warnings]).toEqual(["converged", []]);
    expect(result.iterations).toBeLessThanOrEqual(70);
    expect(psnr(result.x, truth)).toBeGreaterThan(best + 1);
  });

  test("reports the deviance of its result", () => {
    const deviance = task.residualOf(result).data.reduce((sum, miss, i) => {
      const y = counts.data[i];
      return sum + 2 * (miss + (y && y * Math.log(y / (y + miss))));
    }, 0);
    expect(result.residual / deviance).toBeCloseTo(1, 3);
    expect(result.epsilon).toBe(result.residual);
  });

  test("does not depend on the unit of its spacing, and obeys limits", () => {
    const { x } = deblur(counts, { ...options, spacing: [0.2, 0.1, 0.1] });
    expect(mse(x, result.x)).toBeLessThan(1e-4 * mse(result.x, truth));
    expect(task.solve({ maxIterations: 3 }).status).toBe("iteration-limit");
    expect(task.solve({ signal: { aborted: true } }).status).toBe("cancelled");
  });
});
