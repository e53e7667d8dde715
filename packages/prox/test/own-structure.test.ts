// A user's function that declares its structure is planned as the catalogue's is, and a false declaration is refused.
import * as csalsa from "csalsa";
import { CheckError, checkProx } from "csalsa/testing";
import { describe, expect, test } from "vitest";
import { mapped } from "./catalogue.ts";
import { expectClose } from "./support.ts";

const { apply, convolution, defineProx, explain, gradient, identity, InputError, l21, l2Ball, minimize } = csalsa;
const { randomTensor, realSpace, solve, tensor, term } = csalsa;

const image = realSpace([12, 10]);
const blur = convolution(image, csalsa.makePsf("box:3"));
const truth = mapped(csalsa.zeros(image), (_, i) => 100 + (i % 10 > 3 ? 2 : 0) + (i > 50 ? 1 : 0));
const noise = randomTensor(image, 7).data;
const observed = (op) => mapped(apply(op, truth), (value, i) => value + 0.05 * noise[i]);
const y = observed(blur);
const radius = 0.6;
const tv = term(l21(), gradient(image));

const sum = (x, f) => x.reduce((total, value, i) => total + f(value, i), 0);
const entrywise = (f) => (x, step, out) => x.forEach((value, i) => (out[i] = f(value, step, i)));
const soft = (value, threshold) => Math.sign(value) * Math.max(Math.abs(value) - threshold, 0);

const ownBall = (center, structure = { ball: { center, radius } }, more = {}) =>
  defineProx({
    name: "l2Ball",
    structure,
    prox(x, _, out) {
      const factor = Math.min(1, radius / Math.sqrt(sum(x, (value, i) => (value - center.data[i]) ** 2)));
      x.forEach((value, i) => (out[i] = center.data[i] + factor * (value - center.data[i])));
    },
    ...more,
  });

const ownPairs = (groupNorm = { weight: 2, groupAxes: 1 }, more = {}) =>
  defineProx({
    name: "2·l21",
    structure: { groupNorm },
    prox(x, step, out) {
      const half = x.length / 2;
      x.forEach(
        (value, i) => (out[i] = value * Math.max(0, 1 - (2 * step) / Math.hypot(value, x[(i + half) % x.length]))),
      );
    },
    ...more,
  });

const ownSquares = (quadratic = { center: y, weight: 30 }) =>
  defineProx({
    name: "30·squaredL2",
    structure: { quadratic },
    prox: entrywise((value, step, i) => (value + 30 * step * y.data[i]) / (1 + 30 * step)),
  });

const ownBand = (structure = { bound: 0.1, anchor: y }, more = {}) =>
  defineProx({
    name: "lInfinityBall",
    structure,
    misfit: (x) => Math.max(...x.map((value, i) => Math.abs(value - y.data[i]))),
    prox: entrywise((value, _, i) => value - soft(value - y.data[i], 0.1)),
    ...more,
  });

const ownL1 = (structure, more = {}) => defineProx({ name: "own", structure, prox: entrywise(soft), ...more });
const positivePart = (structure) =>
  defineProx({ name: "own", structure, prox: entrywise((value, step) => Math.min(value, Math.max(value - step, 0))) });

/** Compares the plans, every iterate and the reports. Returns the explanation and the result. */
function expectSameRun(own, builtIn, tolerance = 0) {
  expect(explain(own)).toBe(explain(builtIn));
  const [a, b] = [own, builtIn].map((problem) => {
    const iterates = [];
    const result = solve(problem, { onProgress: ({ estimate }) => iterates.push(...estimate().data) });
    return { iterates, ...result };
  });
  expect([a.status, a.iterations]).toEqual(["converged", b.iterations]);
  expectClose(a.iterates, b.iterates, tolerance);
  const figures = ({ objective, residual, lowerBound = -1 }) => [objective, residual, lowerBound];
  expectClose(figures(a), figures(b), 1e-8 + 100 * tolerance);
  return { ...a, explanation: explain(own) };
}

describe("a user's own", () => {
  const fit = term(l2Ball({ center: y, radius }), blur);

  test("ball is kept inside the x-step, but only if it is declared", () => {
    const { explanation, lowerBound } = expectSameRun(minimize(tv, term(ownBall(y), blur)), minimize(tv, fit));
    expect(explanation).toContain("kept inside the x-step");
    expect(lowerBound).toBeGreaterThan(0);
    expect(explain(minimize(tv, term(ownBall(y, {}, { indicator: true }), blur)))).not.toContain("kept inside");
  });

  test("ball reports its residual where it is split off", () => {
    const keep = csalsa.mask(
      image,
      mapped(y, (_, i) => i % 3),
    );
    const B = csalsa.compose(
      csalsa.diagonal(
        keep.codomain,
        mapped(apply(keep, y), (_, i) => 1 + (i % 2)),
      ),
      keep,
      blur,
    );
    const center = observed(B);
    const [own, builtIn] = [ownBall(center), l2Ball({ center, radius })].map((ball) => minimize(tv, term(ball, B)));
    const { explanation, residual } = expectSameRun(own, builtIn, 1e-7);
    expect(explanation).not.toContain("kept inside");
    expect(residual).toBeCloseTo(radius, 2);
  });

  test("group norm gets the fused passes and a lower bound", () => {
    const [own, builtIn] = [ownPairs(), l21({ weight: 2 })].map((g) => minimize(term(g, gradient(image)), fit));
    const { explanation, lowerBound, objective } = expectSameRun(own, builtIn);
    expect(explanation).toContain("gradient, shrinkage and multiplier are fused");
    expect(lowerBound).toBeGreaterThan(0.8 * objective);
  });

  test("group norm gets its value and a lower bound under another operator", () => {
    const haar = csalsa.haarAnalysis(image, { levels: 1 });
    const norms = [ownL1({ groupNorm: { weight: 1, groupAxes: 0 } }, { name: "l1" }), csalsa.l1()];
    expect(expectSameRun(...norms.map((g) => minimize(term(g, haar), fit)), 1e-9).lowerBound).toBeGreaterThan(0);
  });

  test("quadratic is kept inside the x-step", () => {
    const squares = [ownSquares(), csalsa.squaredL2({ center: y, weight: 30 })];
    expect(expectSameRun(...squares.map((g) => minimize(tv, term(g, blur)))).explanation).toContain("kept inside");
  });

  test("bounded misfit is a data constraint", () => {
    const bands = [ownBand(), csalsa.lInfinityBall({ center: y, radius: 0.1 })];
    expect(expectSameRun(...bands.map((g) => minimize(tv, term(g, blur))), 1e-7).residual).toBeCloseTo(0.1, 3);
  });

  test("structure passes through the calculus", () => {
    const moved = csalsa.scaleProx(3, csalsa.translate(ownBall(csalsa.zeros(image), { ball: { radius } }), y));
    expectClose(solve(minimize(tv, term(moved, blur))).x.data, solve(minimize(tv, fit)).x.data, 0);
  });

  test("declaration stays as it was given", () => {
    const ball = { center: tensor(y.shape, y.data), radius };
    const own = ownBall(y, { ball });
    ball.center.data.fill(0);
    ball.radius = 9;
    expectSameRun(minimize(tv, term(own, blur)), minimize(tv, fit));
  });
});

const pairs = realSpace([2, 6, 5]);
const largest = (p) => Math.max(...p.map(Math.abs));

test.each([
  [ownBall(y), image],
  [ownSquares(), image],
  [ownBand(), image],
  [csalsa.poissonBall({ counts: mapped(y, (value, i) => (i % 4 ? 10 * value : 0)) }), image],
  [ownPairs(), pairs],
  [ownL1({ norm: true, absolute: true }, { dualNorm: largest }), pairs],
])("true declarations pass checkProx, %#", (prox, space) => expect(() => checkProx(prox, space)).not.toThrow());

describe.each([
  ["ball", "a radius 0.1% too large", ownBall(y, { ball: { center: y, radius: 1.001 * radius } })],
  ["ball", "a radius of zero", ownBall(y, { ball: { center: y, radius: 0 } })],
  ["ball", "a huge radius", ownBall(y, { ball: { center: y, radius: 1e6 } })],
  ["ball", "no centre", ownBall(y, { ball: { radius } })],
  [
    "ball",
    "a centre wrong in one entry",
    ownBall(y, { ball: { center: mapped(y, (v, i) => (i ? v : v + 0.01)), radius } }),
  ],
  ["ball", "another norm", ownBand({ ball: { center: y, radius: 0.1 } }, { misfit: undefined })],
  ["ball", "a wrong misfit", ownBall(y, undefined, { misfit: () => 1 })],
  ["ball", "NaN", ownBall(y, undefined, { prox: entrywise(() => NaN) })],
  ["quadratic", "another weight", ownSquares({ center: y, weight: 60 })],
  ["groupNorm", "another weight", ownPairs({ weight: 1, groupAxes: 1 }), pairs],
  ["groupNorm", "other groups", ownPairs({ weight: 2, groupAxes: 2 }), pairs],
  ["groupNorm", "a wrong value", ownPairs(undefined, { value: (x) => sum(x, Math.abs) }), pairs],
  ["groupNorm", "a wrong dual norm", ownPairs(undefined, { dualNorm: largest }), pairs],
  ["groupNorm", "complex entries apart", ownL1({ groupNorm: { weight: 1, groupAxes: 0 } }), csalsa.complexSpace([9])],
  ["bound", "too high a bound", ownBand({ bound: 0.11, anchor: y })],
  ["bound", "far too high a bound", ownBand({ bound: 1e4, anchor: y })],
  ["bound", "too low a bound", ownBand({ bound: 0.09, anchor: y })],
  ["anchor", "data outside the set", ownBand({ bound: 0.1, anchor: truth })],
  ["norm", "a one-sided function", positivePart({ norm: true })],
  ["norm", "a wrong dual norm", ownL1({ norm: true }, { dualNorm: (p) => sum(p, Math.abs) })],
  ["norm", "an approximate map", ownL1({ norm: true, approximate: true }, { value: (x) => sum(x, (v) => v * v) })],
  ["absolute", "a one-sided function", positivePart({ absolute: true })],
  ["absolute", "a ball off zero", ownBall(y, { ball: { center: y, radius }, absolute: true })],
])("structure.%s with %s", (claim, _, prox, space = image) => {
  test("is refused before a plan is made", () => {
    const make = () => minimize(term(prox), term(csalsa.l1(), identity(space)));
    expect(make).toThrow(InputError);
    expect(make).toThrow(new RegExp(`^${prox} declares structure.${claim}, .*correct the declaration or remove it$`));
  });

  test("fails checkProx", () => {
    expect(() => checkProx(prox, space)).toThrow(CheckError);
    expect(() => checkProx(prox, space)).toThrow(`${prox} declares a false structure.${claim}`);
  });
});

test.each([
  ["scaleProx", (g) => csalsa.scaleProx(2, g)],
  ["translate", (g) => csalsa.translate(g, y)],
  ["conjugate", (g) => csalsa.conjugate(g)],
  ["precompose", (g) => csalsa.precompose(g, csalsa.dct(image))],
  ["separableSum", (g) => csalsa.separableSum(g, ...Array(11).fill(csalsa.nonNegative()))],
])("%s does not hide a false declaration", (_, wrap) => {
  expect(() => solve(minimize(tv, term(wrap(positivePart({ norm: true })))))).toThrow("own declares structure.norm");
});

test("a declaration is probed on each space, once", () => {
  let calls = 0;
  const prox = ownL1(
    { groupNorm: { weight: 1, groupAxes: 0 } },
    { prox: (...all) => (calls++, entrywise(soft)(...all)) },
  );
  term(prox, blur);
  const first = calls;
  minimize(term(prox, blur));
  expect([first > 0, calls]).toEqual([true, first]);
  expect(() => term(prox, csalsa.fft(image))).toThrow("declares structure.groupNorm");
});

test("the catalogue is not probed", () => {
  const unprepared = { ...l2Ball({ center: y, radius }), prepare: () => expect.unreachable() };
  expect(explain(minimize(tv, term(csalsa.scaleProx(2, unprepared), blur)))).toContain("kept inside the x-step");
});

test("members of a definition outside `structure` declare nothing", () => {
  const state = { ball: { radius }, bound: 1, norm: true, space: realSpace([1]), misfit: 3, trusted: true };
  const prox = ownL1(undefined, state);
  const problem = minimize(tv, term(prox, blur));
  expect(explain(problem)).not.toContain("kept inside");
  expect(csalsa.checkConvergence(problem).hypotheses[2]).toMatchObject({ name: "convex", verdict: "probed" });
});

test.each([
  ["own: structure.sphere is unknown; declare ball, quadratic", { sphere: { radius } }],
  ["structure.ball.radius must be a finite number, zero or more, but is undefined", { ball: true }],
  ["structure.ball.center must be a tensor", { ball: { center: [1, 2], radius } }],
  ["structure.quadratic.weight must be", { quadratic: { weight: -1 } }],
  ["structure.groupNorm.groupAxes must be a whole number", { groupNorm: { weight: 1 } }],
  ["structure.anchor holds NaN", { anchor: tensor([1], [NaN]) }],
  ["a shape must be a list", { space: [12, 10] }],
  ["cannot be more than one of", { ball: { radius }, quadratic: { weight: 1 } }],
  ["structure.bound needs misfit(x)", { bound: 1 }],
  ["has its data in real [2] but is applied to real [12, 10]", { ball: { center: tensor([2], [1, 2]), radius } }],
])("says: %s", (message, structure) => expect(() => term(ownL1(structure), blur)).toThrow(message));
