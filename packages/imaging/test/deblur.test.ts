import { complexTensor, norm, spaceOf, tensor, uniformStream } from "@csalsa/core";
import { deblur, deblurTask, denoise, isnr, makePsf, mse } from "@csalsa/imaging";
import { convolution, gradient } from "@csalsa/operators";
import { l21, l2Ball } from "@csalsa/prox";
import { explain, minimize, solve, term } from "@csalsa/solvers";
import { describe, expect, test } from "vitest";
import { blurred, filled, largestDifference, mapped, noisy, scene } from "./scenes.ts";

const truth = scene([40, 48]);
const psf = makePsf("box:5");
const y = noisy(blurred(truth, psf), 1);

test("it is the composition that a user would write", () => {
  const image = spaceOf(y);
  const byHand = solve(
    minimize(term(l21(), gradient(image)), term(l2Ball({ center: y, radius: 90 }), convolution(image, psf))),
  );
  const result = deblur(y, { psf, boundary: "periodic", epsilon: 90 });
  expect(result.iterations).toBe(byHand.iterations);
  expect(largestDifference(result.x, byHand.x)).toBeLessThan(1e-9);
});

describe("boundaries", () => {
  test.each(["unknown", "reflect", "periodic"])("%s restores its own kind of blur, with exact steps", (boundary) => {
    const data = noisy(blurred(truth, psf, boundary === "unknown" ? "reflect" : boundary), 1);
    const task = deblurTask(data, { psf, boundary });
    const result = task.solve();
    expect(String(explain(task.problem))).toContain("x-step: exact");
    expect(result.status).toBe("converged");
    expect(isnr(result.x, truth, data)).toBeGreaterThan(9);
  });

  test("the default does not assume that the picture repeats", () => {
    const periodic = deblur(y, { psf, boundary: "periodic", maxIterations: 200 });
    expect(mse(deblur(y, { psf }).x, truth)).toBeLessThan(mse(periodic.x, truth) / 20);
  });

  test.each(["unknown", "reflect"])("an even, lopsided kernel does not shift the picture (%s)", (boundary) => {
    const lopsided = tensor([2, 4], [0.4, 0.1, 0, 0.2, 0, 0.05, 0.15, 0.1]);
    const data = noisy(blurred(truth, lopsided), 0.5);
    expect(isnr(deblur(data, { psf: lopsided, boundary }).x, truth, data)).toBeGreaterThan(20);
  });
});

describe("the PSF", () => {
  test("is normalised, and the notes say so", () => {
    const result = deblur(y, { psf: mapped(psf, (tap) => 8 * tap) });
    expect(result.notes.join()).toContain("divided by its sum, 8");
    expect(largestDifference(result.x, deblur(y, { psf: "box:5" }).x)).toBeLessThan(1e-6);
  });

  test("keeps its gain on request", () => {
    const { x } = deblur(y, { psf: mapped(psf, (tap) => 8 * tap), normalizePsf: false });
    expect(
      isnr(
        mapped(x, (value) => 8 * value),
        truth,
        y,
      ),
    ).toBeGreaterThan(9);
  });

  test("loses its background, as does the picture", () => {
    const measured = filled([7, 7], (row, column) => (row % 6 && column % 6 ? 54 : 43));
    const result = deblur(
      mapped(y, (value) => value + 400),
      { psf: measured, psfBackground: 44, background: 400 },
    );
    expect(isnr(result.x, truth, y)).toBeGreaterThan(9);
  });

  test.each(["unknown", "periodic", "reflect"])("may be larger than the picture (%s)", (boundary) => {
    const small = scene([12, 14]);
    const large = filled([19, 21], (row, column) => Math.exp(-((row - 9) ** 2 + (column - 10) ** 2) / 1.5));
    const unit = mapped(large, (tap) => tap / large.data.reduce((a, b) => a + b));
    const data = noisy(blurred(small, unit, boundary === "unknown" ? "reflect" : boundary), 0.1);
    expect(isnr(deblur(data, { psf: large, boundary, sigma: 0.1 }).x, small, data)).toBeGreaterThan(10);
  });

  test("may differ between channels", () => {
    const colour = scene([3, 32, 32]);
    const each = filled([3, 5, 5], (row, column, channel) => [row === 2, column === 2, row === column][channel] / 5);
    const data = noisy(blurred(colour, each, "reflect", [1, 2]), 1);
    const result = deblur(data, { psf: mapped(each, (tap, i) => tap * (1 + Math.floor(i / 25))), channels: true });
    expect(isnr(result.x, colour, data)).toBeGreaterThan(9);
  });

  test("is described for the rank of a stack", () => {
    const stack = scene([6, 20, 20]);
    const data = noisy(blurred(stack, makePsf("box:3", 3)), 1);
    expect(isnr(deblur(data, { psf: "box:3", spacing: [2, 1, 1] }).x, stack, data)).toBeGreaterThan(10);
  });
});

describe("a PSF that spreads light far", () => {
  const spot = filled([32, 32], (row, column) => (Math.hypot(row - 15, column - 17) < 4 ? 1000 : 0));
  const uniform = uniformStream(3);
  const speckle = filled([17, 17], () => uniform() ** 12);
  const data = noisy(
    blurred(
      spot,
      mapped(speckle, (tap) => tap / speckle.data.reduce((a, b) => a + b)),
      "periodic",
    ),
    0.1,
  );

  test("has its errors counted as noise", () => {
    const wrong = mapped(speckle, (tap) => tap * (0.5 + uniform()));
    const options = { psf: wrong, boundary: "periodic" };
    const result = deblur(data, options);
    expect(result.sigma).toBeGreaterThan(1);
    expect(mse(result.x, spot)).toBeLessThan(mse(deblur(data, { ...options, sigma: 0.1 }).x, spot) / 1.25);
  });

  test("adds nothing to the noise if it is right", () => {
    expect(deblurTask(data, { psf: speckle, boundary: "periodic" }).notes.join()).not.toContain("explains");
  });
});

describe("regularisers", () => {
  test.each([
    { regularizer: "haar", levels: 2 },
    { regularizer: "haar-undecimated" },
    { regularizer: "db2-undecimated", levels: 2 },
    { regularizer: "haar-undecimated", synthesis: true, maxIterations: 200 },
    { regularizer: "haar", synthesis: true, nonnegative: true },
  ])("%o sharpens", (options) => {
    expect(isnr(deblur(y, { psf, ...options }).x, truth, y)).toBeGreaterThan(2);
  });

  test("in a basis, analysis and synthesis have one optimum", () => {
    const [a, b] = [false, true].map((synthesis) => deblur(y, { psf, regularizer: "sym4", levels: 2, synthesis }));
    expect(a.objective / b.objective).toBeCloseTo(1, 2);
  });

  test("levels reach the transform", () => {
    const { problem } = deblurTask(y, { psf, regularizer: "haar-undecimated", levels: 3 });
    expect(problem.terms[0].operator.codomain.shape[0]).toBe(10);
  });

  test("spacing divides the differences", () => {
    expect(denoise(y, { spacing: 2 }).objective / denoise(y).objective).toBeCloseTo(0.5, 3);
  });

  test("channels share their edges, and are not differenced", () => {
    const step = filled([2, 1, 2], (_, column, channel) => 100 * channel + column * [3, 4][channel]);
    expect(denoise(step, { channels: true, sigma: 0 }).objective).toBeCloseTo(5, 6);
  });

  test("nonnegative leaves no negative value, and can be met though the data are below zero", () => {
    const dark = mapped(y, (value) => value - 35);
    expect(Math.min(...deblur(dark, { psf }).x.data)).toBeLessThan(-3);
    const result = deblur(dark, { psf, nonnegative: true });
    expect(result.status).toBe("converged");
    expect(Math.min(...result.x.data)).toBeGreaterThanOrEqual(0);
  });
});

test("a complex picture keeps its phase", () => {
  const turned = (x) =>
    complexTensor(
      x.shape,
      x.data.map((v) => 0.6 * v),
      x.data.map((v) => 0.8 * v),
    );
  const data = noisy(turned(blurred(truth, psf)), 1);
  expect(isnr(deblur(data, { psf }).x, turned(truth), data)).toBeGreaterThan(9);
});

test.each([1e-6, 1e6])("scaling the data by %d only scales the answer", (factor) => {
  const [plain, scaled] = [1, factor].map((c) =>
    deblur(
      mapped(y, (value) => c * value),
      { psf },
    ),
  );
  expect(scaled.iterations).toBe(plain.iterations);
  expect(norm(scaled.x) / norm(plain.x) / factor).toBeCloseTo(1, 6);
});
