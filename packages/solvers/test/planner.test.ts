import * as csalsa from "csalsa";
import { describe, expect, it } from "vitest";
import { blurKernel, distance, observe, opaque, randomMask } from "./problems.ts";

const { complexSpace, compose, convolution, explain, fft, gradient, haarSynthesis, l1, l21, mask, minimize } = csalsa;
const { defineProx, plan, randomTensor, realSpace, solve, term } = csalsa;

const image = realSpace([12, 10]);
const tv = term(l21(), gradient(image));
const blur = convolution(image, blurKernel);
const sampling = compose(mask(complexSpace(image.shape), randomMask(image.shape)), fft(image));
const frame = haarSynthesis(image, { levels: 2, undecimated: true });
const symmetric = csalsa.tensor(
  [3, 3],
  [1, 2, 1, 2, 4, 2, 1, 2, 1].map((tap) => tap / 16),
);
const problemOf = (regularizer, B) => minimize(regularizer, observe(B).fit);

describe.each([
  ["TV and a periodic blur", problemOf(tv, blur), /kept inside/, 1],
  ["TV and partial Fourier data", problemOf(tv, sampling), /real image/, 1],
  [
    "TV and an unknown boundary",
    problemOf(tv, convolution(image, blurKernel, { boundary: "valid" })),
    /missing bands/,
    2,
  ],
  ["TV and a reflecting blur", problemOf(tv, convolution(image, symmetric, { boundary: "reflect" })), /V = dct/, 0],
  ["TV and a mask", problemOf(tv, mask(image, randomMask(image.shape))), /prox: mask/, 0],
  ["TV and subsampling", problemOf(tv, compose(csalsa.subsample(image, { factor: 2 }), blur)), /aliased spectrum/, 1],
  ["a synthesis under a blur", problemOf(term(l1()), compose(blur, frame)), /Sherman–Morrison–Woodbury/, 1],
  ["a short matrix", problemOf(term(l1()), csalsa.matrix(randomTensor(realSpace([6, 15])))), /small side, Cholesky/, 0],
])("%s", (_, problem, rule, pairs) => {
  it("has an exact step, which explain derives", () => {
    expect(plan(problem).exact).toBe(true);
    expect(explain(problem)).toMatch(rule);
    expect(explain(problem)).not.toMatch(/CG/);
  });

  it("runs as many FFT pairs in an iteration as explain says", () => {
    const calls = [];
    const onProgress = ({ operatorCalls }) => calls.push(operatorCalls().realFft?.forward ?? 0);
    solve(problem, { maxIterations: 45, tolerance: 0, onProgress });
    const each = calls.slice(5).map((count, k) => count - calls[k + 4]);
    // Some iterations take more: the turn of a sweep, and further steps of a completion.
    expect(each.toSorted((a, b) => a - b)[each.length / 2]).toBe(pairs);
    expect(Number(/per iteration:.*?(\d+) realFft,/.exec(explain(problem))?.[1] ?? 0)).toBe(pairs);
  });
});

it("names the term that forces conjugate gradients", () => {
  const problem = problemOf(tv, opaque(blur));
  expect(plan(problem).exact).toBe(false);
  expect(explain(problem)).toMatch(/CG[^]*forced by term 2, l2Ball\(opaque x\)/);
});

it("explains the inverse of an operator", () => {
  expect(explain(compose(sampling, frame))).toMatch(/A = mask ∘ fft ∘ haarSynthesis[^]*\(I − Vᴴ D\/\(1 \+ D\) V\)/);
  expect(explain(opaque(blur))).toMatch(/no rule applies/);
});

describe.each([
  ["a line", realSpace([17]), {}, 1],
  ["a single row", realSpace([1, 9]), {}, 1],
  ["a single column", realSpace([9, 1]), {}, 1],
  ["a picture", realSpace([7, 11]), {}, 1],
  ["a narrow picture", realSpace([6, 2]), { boundary: "periodic" }, 1],
  ["a complex picture", complexSpace([6, 7]), {}, 1],
  ["coupled colours", realSpace([3, 5, 6]), { axes: [1, 2] }, 2],
  ["separate slices", realSpace([3, 5, 6]), { axes: [1, 2] }, 1],
  ["colours last", realSpace([5, 6, 3]), { axes: [0, 1] }, 1],
  ["a volume with spacing", complexSpace([4, 5, 6]), { spacing: [2, 1, 0.5], boundary: "periodic" }, 1],
])("the fused passes on %s", (_, space, options, groupAxes) => {
  /** The same norm written in plain TypeScript, which the planner cannot fuse. */
  const byHand = defineProx({
    name: "groups",
    prox(x, step, out, { shape }) {
      const count = shape.slice(groupAxes).reduce((a, b) => a * b, 1);
      const squares = new Float64Array(count);
      x.forEach((value, i) => (squares[i % count] += value * value));
      x.forEach((value, i) => (out[i] = value * Math.max(0, 1 - (0.7 * step) / Math.sqrt(squares[i % count]))));
    },
  });
  const iterates = (prox, B, operator = gradient(space, options)) =>
    solve(problemOf(term(prox, operator), B), {
      penalty: 2,
      maxIterations: 9,
      tolerance: 0,
      start: randomTensor(space),
    });
  const norm = l21({ weight: 0.7, groupAxes });

  it("give the iterates of a prox written by hand", () => {
    const B = csalsa.identity(space);
    expect(explain(problemOf(term(norm, gradient(space, options)), B))).toMatch(/fused/);
    expect(distance(iterates(norm, B).x, iterates(byHand, B).x)).toBeLessThan(1e-11);
  });

  it("reach the optimum of the unfused problem next to a periodic blur", () => {
    const B = convolution(space, csalsa.tensor([2], [0.7, 0.3]), { axes: [options.axes?.[0] ?? 0] });
    const [fused, plain] = [gradient(space, options), opaque(gradient(space, options))].map((op) =>
      solve(problemOf(term(norm, op), B), { tolerance: 1e-5 }),
    );
    expect(Math.abs(fused.objective / plain.objective - 1)).toBeLessThan(3e-5);
    expect(fused.lowerBound).toBeLessThanOrEqual(plain.objective * (1 + 1e-5));
    expect(fused.lowerBound).toBeGreaterThan(0.8 * plain.objective);
  });
});

it("reuses a plan on new data", () => {
  const [first, second] = [1, 2].map((seed) => observe(blur, { seed }).fit);
  const reused = plan(minimize(tv, first)).withProx(1, second.prox);
  expect(solve(reused).x).toEqual(solve(minimize(tv, second)).x);
  expect(() => reused.withProx(2, l1())).toThrow(/from 0 to 1, but is 2/);
});

it("refuses terms that do not fit, by name", () => {
  const other = gradient(realSpace([3, 3]));
  expect(() => minimize(tv, term(l1(), other))).toThrow(/same x, but l21\(gradient x\) takes real \[12, 10\] and/);
  expect(() => term(csalsa.l2Ball({ center: csalsa.zeros(image), radius: 1 }), other)).toThrow(
    /l2Ball has its data in/,
  );
  expect(() => minimize(term(l1()))).toThrow(/no term says what x is/);
  expect(() => minimize(l1())).toThrow(/argument 1 is not a term/);
  expect(() => solve(blur)).toThrow(/solve expects a problem/);
});

it.each([realSpace([7, 9]), complexSpace([5, 5])])(
  "fuses a masked ball on $field $shape, to the same iterates",
  (space) => {
    const B = mask(space, randomMask(space.shape));
    const { fit, y, epsilon } = observe(B);
    const byHand = defineProx({
      name: "ball",
      indicator: true,
      prox(x, _, out) {
        const share = Math.min(1, epsilon / Math.hypot(...x.map((value, i) => value - y.data[i])));
        x.forEach((value, i) => (out[i] = y.data[i] + share * (value - y.data[i])));
      },
    });
    const [fused, plain] = [fit, term(byHand, B)].map((data) => minimize(term(l21(), gradient(space)), data));
    const options = { penalty: [2, 9], maxIterations: 9, tolerance: 0, start: randomTensor(space) };
    expect(explain(fused)).toMatch(/selection, projection and multiplier are fused/);
    expect(distance(solve(fused, options).x, solve(plain, options).x)).toBeLessThan(1e-11);
  },
);
