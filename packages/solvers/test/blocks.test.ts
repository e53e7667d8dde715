// The step with blocks, against dense matrices.
import { toMatrix } from "@csalsa/core";
import * as c from "csalsa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { derive } from "../src/plan/derive.ts";
import { buildSolver } from "../src/run/setup.ts";

const { compose, hstack, identity, l1, l21, minimize, scale, sum, term, unknowns, vstack } = c;

const ball = (B, share = 0.9) => {
  const center = c.apply(B, c.randomTensor(B.domain, 5));
  return term(c.l2Ball({ center, radius: share * c.norm(center) }), B);
};

/** weight · Aᵀ(Ax − y), by the dense matrix. */
function pull(op, weight, x, y?) {
  const { data, shape } = toMatrix(op);
  const [rows, n] = shape;
  const out = new Float64Array(n);
  for (let i = 0; i < rows; i++) {
    let miss = -(y?.[i] ?? 0);
    for (let j = 0; j < n; j++) miss += data[i * n + j] * x[j];
    for (let j = 0; j < n; j++) out[j] += weight * miss * data[i * n + j];
  }
  return out;
}
const total = (parts) => parts.reduce((a, b) => a.map((value, i) => value + b[i]));
const size = (x) => Math.hypot(...x);

/** The step from v = p = 0 is stationary and on the ball, and its metric inverts the dense system. */
function expectExactStep(problem) {
  const derivation = derive(problem);
  const { method, splits } = derivation;
  expect(method.name).toBe("blocks");
  const { step, workspace } = buildSolver(derivation, { threads: 1 });
  const weights = splits.map((_, j) => 0.3 + j);
  step.solve({ level: 1, weights }, { iteration: 1, measuring: true, motion: 1 });
  const ofSplits = (x) => splits.map(({ operator }, j) => pull(operator, weights[j], x));
  const { operator: B, prox } = method.inner ?? {};
  if (B && step.data.weight > 1e-20) {
    const fromData = pull(B, step.data.weight, step.x, prox.anchor.data);
    expect(size(total([...ofSplits(step.x), fromData]))).toBeLessThan(1e-8 * size(fromData));
    const image = c.apply(B, { ...B.domain, data: Float64Array.from(step.x) }).data;
    const misfit = size(image.map((value, i) => value - prox.anchor.data[i]));
    expect(step.data.residual / misfit).toBeCloseTo(1, 7);
    expect(misfit / prox.bound).toBeCloseTo(1, 2);
  }
  const system = (x) => total([...ofSplits(x), ...(B ? [pull(B, step.metric.balance, x)] : [])]);
  const right = system(c.randomTensor(problem.domain, 9).data);
  const x = workspace.allocate(right.length);
  step.metric.invert(workspace.heap.copyOf(right), x);
  expect(size(system(x).map((value, i) => value - right[i]))).toBeLessThanOrEqual(1e-9 * size(right));
}

/** Operators that are diagonal in one basis. */
const FAMILIES = {
  identity: (space, seed) => c.diagonal(space, c.randomTensor(space, seed)),
  fourier: (space, seed) => c.convolution(space, c.randomTensor({ field: space.field, shape: [2, 3] }, seed)),
  cosine: (space, seed) => c.convolution(space, c.tensor([3], [1, 2 + (seed % 5), 1]), { boundary: "reflect" }),
};

const ROWS = {
  named: (entries, picks) => sum(...entries.map((entry, j) => compose(entry, picks[j]))),
  stacked: (entries) => hstack(...entries),
  factored: (entries) => compose(hstack(...entries.map(({ domain }) => identity(domain))), c.blockDiagonal(...entries)),
  transposed: (entries) => c.adjoint(vstack(...entries.map((entry) => c.adjoint(entry)))),
};

test("random block expressions get the step of their dense matrices, however they are written", () => {
  const row = fc.record({
    form: fc.constantFrom(...Object.keys(ROWS)),
    seeds: fc.array(fc.nat(12), { minLength: 3, maxLength: 3 }),
  });
  const cases = fc.record({
    field: fc.constantFrom(c.realSpace, c.complexSpace),
    shape: fc.tuple(fc.integer({ min: 2, max: 4 }), fc.integer({ min: 3, max: 5 })),
    family: fc.constantFrom(...Object.keys(FAMILIES)),
    order: fc.integer({ min: 2, max: 3 }),
    rows: fc.array(row, { minLength: 2, maxLength: 4 }),
    inside: fc.boolean(),
  });
  const property = fc.property(cases, ({ field, shape, family, order, rows, inside }) => {
    const space = field(shape);
    const picks = Object.values(unknowns(Object.fromEntries([..."abc".slice(0, order)].map((name) => [name, space]))));
    const entry = (seed, j) => (seed < 4 && j > 0 ? scale(seed - 1, identity(space)) : FAMILIES[family](space, seed));
    const [first, ...others] = rows.map(({ form, seeds }) => ROWS[form](seeds.slice(0, order).map(entry), picks));
    const last = vstack(...others);
    expectExactStep(minimize(term(l1(), first), inside ? ball(last) : term(l1(), last)));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  [c.realSpace([4, 6]), 2],
  [c.realSpace([6, 3]), 3],
  [c.complexSpace([4, 6]), [2, 3]],
  [c.realSpace([2, 4, 4]), [1, 2, 2]],
])("shifted frames couple the aliases of a frequency: %#", (space, factor) => {
  const camera = compose(c.subsample(space, { factor }), FAMILIES.fourier(space, 1));
  const B = vstack(...[0, 0.4, 1.3].map((by) => compose(camera, c.shift(space, { by, axes: [-2, -1] }))));
  const problem = minimize(term(l21(), c.gradient(space, { axes: [-2, -1] })), ball(B, 0.05));
  expectExactStep(problem);
  expect(c.explain(problem)).toMatch(/x-step: exact \(rules: blocks in a basis, aliases\)/);
});

const image = c.realSpace([6, 5]);
const D = c.gradient(image);
const { u, w } = unknowns({ u: image, w: D.codomain });
const tgv = (first, fit = ball(u, 0.3)) =>
  minimize(term(l21(), first), term(l21({ weight: 0.7 }), compose(c.symmetrizedGradient(D.codomain), w)), fit);

test.each([
  ["a sum", sum(compose(D, u), scale(-1, w))],
  ["a stack", hstack(D, scale(-1, identity(D.codomain)))],
  ["a multiple of a sum", scale(-2, sum(scale(0.5, w), compose(scale(-0.5, D), u)))],
])("TGV as %s has an exact step, and the optimum that conjugate gradients find", (_, first) => {
  const problem = tgv(first);
  expectExactStep(problem);
  expect(c.checkConvergence(problem).holds).toBe(true);
  const plain = { splitting: "plain", tolerance: 1e-5 } as const;
  expect(c.explain(problem, plain)).toMatch(/conjugate gradients/);
  const { objective } = c.solve(problem, plain);
  for (const precision of ["float64", "float32"] as const) {
    const result = c.solve(problem, { gap: 0.002, precision });
    expect(result.status).toBe("converged");
    expect(result.objective / objective).toBeCloseTo(1, 2);
    expect(result.lowerBound).toBeLessThanOrEqual(objective * (1 + 1e-4));
  }
});

test("the bound holds when the ball is split and a set constrains an unknown", () => {
  const seen = c.mask(
    image,
    Array.from({ length: 30 }, (_, i) => i % 4 > 0),
  );
  const { terms } = tgv(sum(compose(D, u), scale(-1, w)), ball(compose(seen, u), 0.5));
  const problem = minimize(...terms, term(c.box({ lower: -0.5, upper: 1 }), u));
  expect(derive(problem).method).toMatchObject({ name: "blocks", inner: undefined });
  const [rough, fine] = [c.solve(problem, { maxIterations: 30 }), c.solve(problem, { gap: 0.002 })];
  expect(fine.status).toBe("converged");
  expect(rough.lowerBound).toBeGreaterThan(0);
  expect(Math.max(rough.lowerBound, fine.lowerBound)).toBeLessThan(1.001 * fine.objective);
});

test("an equality is met, a ball out of reach is proved so, and an unknown without a term stays zero", () => {
  const { a, b, idle } = unknowns({ a: image, b: image, idle: image });
  const priors = [term(l21(), compose(c.gradient(image, { boundary: "periodic" }), a)), term(l1(), b)];
  const exact = c.solve(minimize(...priors, ball(sum(a, b), 0)));
  expect(exact.status).toBe("converged");
  expect(exact.residual).toBeLessThan(1e-9);
  expect(c.norm(c.apply(idle, exact.x))).toBeLessThan(1e-9);
  const twice = vstack(sum(a, b), sum(a, b));
  const center = c.tensor(
    [2, 6, 5],
    Array.from({ length: 60 }, (_, i) => (i < 30 ? 1 : -1)),
  );
  const { status, residual } = c.solve(minimize(...priors, term(c.l2Ball({ center, radius: 1 }), twice)));
  expect(status).toBe("infeasible");
  expect(residual).toBeCloseTo(Math.sqrt(60), 6);
});

test("a weighted ball stays inside where its weights keep the blocks", () => {
  const { a, b } = unknowns({ a: image, b: image });
  const [center, weights] = [c.randomTensor(image), c.magnitude(c.randomTensor(image, 2))];
  const priors = [term(l1(), a), term(c.l2(), b)];
  const problem = minimize(...priors, term(c.weightedL2Ball({ center, weights, radius: 1 }), sum(a, b)));
  const W = c.diagonal(image, weights);
  const twin = minimize(...priors, term(c.l2Ball({ center: c.apply(W, center), radius: 1 }), compose(W, sum(a, b))));
  expectExactStep(problem);
  expect(c.explain(problem)).toContain("kept inside");
  expect(c.solve(problem).objective).toBeCloseTo(c.solve(twin).objective, 6);
});

test("what has no blocks is left to conjugate gradients", () => {
  const { a, b } = unknowns({ a: image, b: image });
  const blur = FAMILIES.fourier(image, 1);
  const nearly = c.diagonal(image, c.tensor([6, 5], new Float64Array(30).fill(1).fill(1 + 1e-6, 29)));
  const problem = (gain) => minimize(term(l1(), compose(blur, a)), term(l1(), b), ball(sum(compose(gain, a), b)));
  expect([identity(image), nearly].map((gain) => c.plan(problem(gain)).exact)).toEqual([true, false]);
});
