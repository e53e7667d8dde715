import * as c from "csalsa";
import { checkProx } from "csalsa/testing";
import { expect, test } from "vitest";

const image = c.realSpace([12, 12]);
const truth = c.sheppLogan(12);
const TV = c.term(c.l21(), c.gradient(image));
const kSpace = c.compose(c.mask(c.complexSpace([12, 12]), c.radialMask([12, 12], 6)), c.fft(image, { centered: true }));
const blur = c.convolution(image, c.makePsf("box:3"));

test.each([
  ["k-space", TV, kSpace, true],
  ["denoising by wavelets", c.term(c.l1(), c.haarAnalysis(image, { levels: 2 })), c.identity(image), true],
  ["denoising by total variation", TV, c.identity(image), false],
  ["a blur", TV, blur, false],
])("a weighted ball is a plain one after a diagonal: %s", (_, prior, B, inside) => {
  const { shape } = B.codomain;
  const weights = c.tensor(
    shape,
    c.randomTensor(c.realSpace(shape), 2).data.map((z, i) => (i % 7 === 3 ? 0 : 30 * 2 ** z)),
  );
  const [center, noise] = [c.apply(B, truth), c.randomTensor(B.codomain).data];
  noise.forEach((z, i) => (center.data[i] += z / (weights.data[i % weights.data.length] || 1e-3)));
  const [radius, W] = [Math.sqrt(noise.length), c.diagonal(B.codomain, weights)];
  const problem = c.minimize(prior, c.term(c.weightedL2Ball({ center, weights, radius }), B));
  const twin = c.minimize(prior, c.term(c.l2Ball({ center: c.apply(W, center), radius }), c.compose(W, B)));

  expect(c.explain(problem).includes("kept inside the x-step")).toBe(inside);
  expect(c.plan(problem).exact).toBe(true);
  const [result, expected] = [c.solve(problem), c.solve(twin, { tolerance: 1e-4, splitting: "plain" })];
  const miss = c.apply(B, result.x);
  miss.data.forEach((value, i) => (miss.data[i] = value - center.data[i]));
  expect(result.status).toBe("converged");
  expect(result.residual).toBeCloseTo(c.norm(c.apply(W, miss)), 6);
  expect(result.residual).toBeLessThan(1.001 * radius);
  expect(Math.abs(result.objective / expected.objective - 1)).toBeLessThan(2e-3);
  expect(result.lowerBound <= expected.objective * 1.0001).toBe(inside);
});

test("weights of many sizes, and of zero, keep the laws", () => {
  const weights = c.tensor([6], [0, 1e-4, 0.1, 1, 30, 1e4]);
  checkProx(c.weightedL2Ball({ weights, radius: 1 }), c.realSpace([6]));
});

test("weights must fit the centre", () => {
  const [weights, center] = [c.tensor([2], [1, 1]), c.tensor([3], [1, 2, 3])];
  expect(() => c.weightedL2Ball({ weights, center, radius: 1 })).toThrow(/weights must have the shape of real \[3\]/);
});

test.each([
  ["reflect", true],
  ["periodic", true],
  ["interior", false],
])("the Hessian's Schatten norm denoises with a %s boundary", (boundary, exact) => {
  const H = c.secondDifferences(image, { boundary });
  const fit = c.term(c.l2Ball({ center: truth, radius: 1 }));
  const problem = c.minimize(c.term(c.hessianSchatten(), H), fit);
  const [schatten, frobenius] = [c.solve(problem), c.solve(c.minimize(c.term(c.l21(), H), fit))];
  expect([c.plan(problem).exact, schatten.status]).toEqual([exact, "converged"]);
  expect(schatten.objective).toBeGreaterThan(frobenius.objective);
  expect(schatten.objective).toBeLessThan(c.evaluate(c.hessianSchatten(), c.apply(H, frobenius.x)));
});
