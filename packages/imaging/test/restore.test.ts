import { applyUntyped, spaceOf, uniformStream } from "@csalsa/core";
import {
  ct,
  ctTask,
  deblur,
  denoise,
  denoiseTask,
  inpaint,
  isnr,
  makePsf,
  mse,
  sheppLogan,
  upscale,
  upscaleTask,
} from "@csalsa/imaging";
import { radon, subsample } from "@csalsa/operators";
import { explain } from "@csalsa/solvers";
import { describe, expect, test } from "vitest";
import { blurred, filled, largestDifference, mapped, noisy, scatteredMask, scene } from "./scenes.ts";

const truth = scene([48, 48]);

test("denoising a step moves both sides in by ε/√n", () => {
  const { x } = denoise([0, 0, 10, 10], { epsilon: 2, tolerance: 1e-8 });
  expect(x).toEqual([1, 1, 9, 9].map((value) => expect.closeTo(value, 4)));
});

describe("inpaint", () => {
  const mask = scatteredMask(truth.shape, 0.5);
  const y = noisy(truth, 2);

  test("ignores whatever the missing pixels hold", () => {
    const holding = (junk) => mapped(y, (value, i) => (mask.data[i] ? value : junk));
    const expected = inpaint(holding(NaN));
    expect(expected.status).toBe("converged");
    expect(mse(expected.x, truth)).toBeLessThan(120);
    expect(inpaint(holding(Infinity), { mask }).x).toEqual(expected.x);
    expect(inpaint(holding(0), { mask: Array.from(mask.data, Boolean) }).x).toEqual(expected.x);
  });

  test("with σ = 0 keeps the observed pixels; one mask serves all channels", () => {
    const colour = scene([3, 48, 48]);
    const { x } = inpaint(colour, { mask, channels: true, sigma: 0 });
    const kept = mapped(x, (value, i) => (mask.data[i % mask.data.length] ? value : colour.data[i]));
    expect(largestDifference(kept, colour)).toBeLessThan(0.05);
    expect(largestDifference(x, colour)).toBeGreaterThan(1);
  });

  test("takes any value but zero in the mask as observed", () => {
    expect(inpaint(y, { mask: mapped(mask, (seen) => -255 * seen) }).x).toEqual(inpaint(y, { mask }).x);
  });

  test("says when nothing is missing", () => {
    expect(inpaint(y).notes[0]).toContain("No pixel is missing");
  });
});

describe("upscale", () => {
  test.each([[2], [3], [[1, 4]]])(
    "by %j gives pixels whose means are the input, and beats repeating them",
    (factor) => {
      const [down, across] = typeof factor === "number" ? [factor, factor] : factor;
      const shrunk = (x) =>
        filled([48 / down, 48 / across], (row, column) => {
          const block = filled([down, across], (i, j) => x.data[(row * down + i) * 48 + column * across + j]);
          return block.data.reduce((a, b) => a + b) / block.data.length;
        });
      const small = shrunk(truth);
      const task = upscaleTask(small, { factor, sigma: 0.1 });
      const { x, status } = task.solve();
      expect([status, x.shape]).toEqual(["converged", [48, 48]]);
      expect(String(explain(task.problem))).toContain("x-step: exact");
      expect(Math.sqrt(mse(shrunk(x), small))).toBeLessThan(0.13);
      const repeated = filled(
        [48, 48],
        (row, column) => small.data[Math.floor(row / down) * small.shape[1] + Math.floor(column / across)],
      );
      expect(isnr(x, truth, repeated)).toBeGreaterThan(0);
    },
  );

  test("undoes a given blur", () => {
    const soft = blurred(truth, makePsf("gaussian:1.5"));
    const small = applyUntyped(subsample(spaceOf(soft), { factor: 3, offset: 1 }), soft);
    expect(isnr(upscale(small, { factor: 3, psf: "gaussian:1.5", sigma: 0.2 }).x, truth, soft)).toBeGreaterThan(2);
  });
});

describe("photon counts", () => {
  /** Counts the arrivals of a unit-rate process. */
  function counted(means) {
    const uniform = uniformStream(2);
    return mapped(means, (mean) => {
      let count = 0;
      for (let time = -Math.log(uniform()); time < mean; time -= Math.log(uniform())) count++;
      return count;
    });
  }
  const dim = mapped(truth, (value) => value / 10);

  test("are denoised with nothing to tune", () => {
    const y = counted(dim);
    const result = denoise(y, { noise: "poisson" });
    expect([result.status, result.sigma]).toEqual(["converged", undefined]);
    expect(result.residual / result.epsilon).toBeCloseTo(1, 2);
    expect(isnr(result.x, dim, y)).toBeGreaterThan(8);
    expect(denoiseTask(y, { noise: "poisson", strength: 2 }).epsilon).toBeGreaterThan(1.05 * result.epsilon);
    expect(denoiseTask(y, { noise: "poisson", epsilon: 100, strength: 2 }).epsilon).toBeCloseTo(400);
  });

  test("are deblurred above a background", () => {
    const y = counted(mapped(blurred(truth, makePsf("box:5")), (value) => value + 20));
    const result = deblur(y, { psf: "box:5", noise: "poisson", background: 20 });
    expect(result.status).toBe("converged");
    expect(
      isnr(
        result.x,
        truth,
        mapped(y, (count) => count - 20),
      ),
    ).toBeGreaterThan(5);
  });

  test("are filled in", () => {
    const mask = scatteredMask(truth.shape, 0.7);
    const y = counted(dim);
    expect(isnr(inpaint(y, { mask, noise: "poisson" }).x, dim, y)).toBeGreaterThan(4);
  });
});

describe("ct", () => {
  const phantom = sheppLogan(32);
  const project = (degrees, more, x = phantom) =>
    applyUntyped(radon(spaceOf(x), { angles: degrees.map((angle) => (angle * Math.PI) / 180), ...more }), x);
  const even = (count) => Array.from({ length: count }, (_, view) => (180 * view) / count);

  test("takes even angles, the middle bin and as many pixels as bins by default", () => {
    const { x, status } = ct(noisy(project(even(24), { detectors: 32 }), 0.02), { sigma: 0.02 });
    expect(status).toBe("converged");
    expect(mse(x, phantom)).toBeLessThan(1e-3);
  });

  test("takes angles in degrees, a centre and a size", () => {
    const angles = even(30).map((angle) => 40 - 2 * angle + (angle > 89 ? 3 : 0));
    const y = noisy(project(angles, { detectors: 44, center: 19.4 }), 0.02);
    expect(mse(ct(y, { angles, center: 19.4, size: 32, sigma: 0.02 }).x, phantom)).toBeLessThan(1e-3);
  });

  test("reconstructs a stack of slices", () => {
    const stack = scene([2, 12, 12]);
    const { x } = ct(project(even(16), { detectors: 18 }, stack), { size: 12, sigma: 0.1 });
    expect(mse(x, stack)).toBeLessThan(1);
  });

  test("does not take sharp edges for noise", () => {
    const { sigma } = ctTask(noisy(project(even(60), { detectors: 64 }, sheppLogan(64)), 0.5));
    expect(sigma / 0.5).toBeGreaterThan(0.85);
    expect(sigma / 0.5).toBeLessThan(1.15);
  });

  test("estimates noise that varies across a detector which misses part of the object", () => {
    const clean = project(
      even(90),
      { detectors: 64 },
      filled([96, 96], (row, column) => 1 + row / 50 + (column / 96) ** 2),
    );
    const noise = noisy(
      mapped(clean, () => 0),
      1,
    );
    const y = mapped(clean, (value, i) => value + noise.data[i] * (i % 64 < 32 ? 0.1 : 0.7));
    expect(Math.abs(ctTask(y, { size: 96 }).sigma / 0.5 - 1)).toBeLessThan(0.15);
  });

  test("converges though the beam flickered, which the noise alone does not allow for", () => {
    const clean = noisy(project(even(48), { detectors: 32 }), 0.01);
    const y = mapped(clean, (value, i) => value + 0.5 * Math.sin(Math.floor(i / 32)));
    const result = ct(y);
    expect(result.sigma).toBeGreaterThan(0.3);
    expect(result.status).toBe("converged");
    expect(mse(result.x, phantom)).toBeLessThan(0.01);
  });
});
