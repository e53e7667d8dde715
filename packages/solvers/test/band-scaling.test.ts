import * as c from "csalsa";
import { expect, test } from "vitest";
import { bandScalingOf } from "../src/plan/band-scaling.ts";
import { derive, innerTermOf } from "../src/plan/derive.ts";

const image = c.realSpace([16, 16]);
const frame = (space, options = {}) => c.haarSynthesis(space, { levels: 3, undecimated: true, ...options });
const box = c.makePsf("box:3");
const B = c.compose(c.convolution(image, box), frame(image));
const y = c.tensor(
  [16, 16],
  Array.from({ length: 256 }, (_, i) => 100 + (i >> 4 > 4 && i % 16 < 9 ? 80 : 0) + 3 * Math.sin(i * i)),
);
const problem = c.minimize(c.term(c.l1()), c.term(c.l2Ball({ center: y, radius: 80 }), B));
/** From CVXOPT's interior-point method, on the dual problem with a dense matrix. */
const OPTIMUM = 44760.398;

const distance = (a, b) => Math.hypot(...a.data.map((value, i) => value - b.data[i]));

test.each(["float64", "float32"])(
  "redundant synthesis reaches the optimum, in the caller's unknown: %s",
  (precision) => {
    const seen = [];
    const onProgress = ({ iteration, objective, estimate }) =>
      void (iteration === 9 && seen.push(objective, c.evaluate(c.l1(), estimate())));
    const { status, iterations, x, objective, lowerBound } = c.solve(problem, { precision, onProgress });
    expect(status).toBe("converged");
    expect(iterations).toBeLessThan(200);
    expect(objective / OPTIMUM - 1).toBeLessThan(2e-3);
    expect(lowerBound).toBeLessThan(OPTIMUM);
    expect(lowerBound).toBeGreaterThan(0.95 * OPTIMUM);
    expect(c.evaluate(c.l1(), x) / objective).toBeCloseTo(1, 5);
    expect(seen[0] / seen[1]).toBeCloseTo(1, 5);
    expect(distance(c.apply(B, x), y)).toBeLessThan(80 * 1.001);
    expect(c.explain(problem)).toMatch(/x-step: exact[^]*coarse band is rescaled/);
  },
);

test("it is within 1% long before a run whose bands share one penalty", () => {
  const shared = c.minimize(c.term(c.l1({ weights: c.tensor([10, 16, 16], Array(2560).fill(1)) })), problem.terms[1]);
  const [scaled, plain] = [problem, shared].map(
    (each) => c.solve(each).history.find(({ objective }) => objective < 1.01 * OPTIMUM).iteration,
  );
  expect(scaled).toBeLessThan(plain / 2);
});

test("a warm run goes on from where it was, and a start is left as it is", () => {
  const first = c.solve(problem, { keepState: true });
  const before = first.x.data.slice();
  expect(distance(c.solve(problem, { start: first, maxIterations: 1 }).x, first.x)).toBeLessThan(0.2 * c.norm(first.x));
  expect(c.solve(problem, { start: first.x }).objective / OPTIMUM - 1).toBeLessThan(2e-3);
  expect(first.x.data).toEqual(before);
});

const [waves, colour] = [c.complexSpace([5, 6]), c.realSpace([2, 5, 6])];
test.each([
  ["k-space", c.compose(c.mask(waves, c.tensor([6], [1, 0, 1, 1, 0, 1])), c.fft(waves), frame(waves))],
  ["a margin in colour", c.compose(c.convolution(colour, box, { boundary: "valid" }), frame(colour, { axes: [1, 2] }))],
])("the rescaled problem is the same, and its declarations hold: %s", (_, op) => {
  const fit = c.term(c.squaredL2({ center: c.randomTensor(op.codomain) }), op);
  const { problem: own, scaled, restore } = bandScalingOf(c.minimize(fit, c.term(c.l1({ weight: 0.3 }))));
  const x = c.randomTensor(op.domain);
  const z = scaled(x);
  expect(distance(c.apply(own.terms[0].operator, z), c.apply(op, x))).toBeLessThan(1e-12);
  expect(c.evaluate(own.terms[1].prox, z)).toBeCloseTo(0.3 * c.evaluate(c.l1(), x), 10);
  const { basis } = innerTermOf(derive(own)).form;
  const coefficients = c.apply(basis, x);
  expect(distance(c.apply(basis, c.apply(c.adjoint(basis), coefficients)), coefficients)).toBeLessThan(1e-12);
  restore(z.data);
  expect(z).toEqual(x);
});

test("other problems are left as they are", () => {
  const fit = (op) => c.term(c.l2Ball({ center: y, radius: 80 }), op);
  for (const terms of [
    [c.term(c.l21()), fit(B)],
    [c.term(c.l1()), fit(frame(image))],
    [c.term(c.l1()), fit(c.compose(c.convolution(image, c.tensor([2], [1, 1])), frame(image)))],
    [c.term(c.l1()), c.term(c.translate(c.l1(), y), B)],
    [...problem.terms, c.term(c.nonNegative(), frame(image))],
  ]) {
    expect(bandScalingOf(c.minimize(...terms))).toBeUndefined();
  }
  expect(c.solve(problem, { penalty: 1, maxIterations: 1 }).operatorCalls.bandScaling).toBeUndefined();
});
