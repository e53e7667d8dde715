import * as csalsa from "csalsa";
import { describe, expect, it } from "vitest";
import { blurKernel, distance, observe, opaque, randomMask } from "./problems.ts";

const { adjoint, apply, complexSpace, compose, convolution, crop, explain, gradient, iterate, l1, l21, mask } = csalsa;
const { minimize, randomTensor, realSpace, solve, squaredL2, subsample, tensor, term } = csalsa;

const image = realSpace([12, 18]);
const blur = convolution(image, blurKernel);
const valid = (space, kernel = blurKernel, options = {}) =>
  convolution(space, kernel, { boundary: "valid", ...options });
const holed = (op) => compose(mask(op.codomain, randomMask(op.codomain.shape, 3, -1)), op);
/** Leaves out a block that is wider than the kernel. */
function punched(op) {
  const { shape } = op.codomain;
  const [height, width] = shape.slice(-2);
  const seen = (_, i) => +(Math.floor(i / width) % height < 0.3 * height || i % width < 0.4 * width);
  return compose(mask(op.codomain, tensor(shape, randomTensor(realSpace(shape)).data.map(seen))), op);
}
const sampled = (op, options) => compose(subsample(op.codomain, options), op);
const positive = (shape) => {
  const { data } = randomTensor(realSpace(shape), 7);
  return tensor(
    shape,
    data.map((tap) => Math.abs(tap) / data.length),
  );
};
const symmetric = tensor(
  [3, 3],
  [1, 2, 1, 2, 5, 2, 1, 2, 1].map((tap) => tap / 17),
);
const colour = realSpace([3, 8, 9]);

const cases = [
  ["a crop", valid(image), /bands of 2 along axis 0 and 3 along axis 1/],
  [
    "a crop written by hand, and scaled",
    csalsa.scale(3, compose(crop(image, { shape: [7, 18], offset: [4, 0] }), blur)),
    /bands of 5 along axis 0:/,
  ],
  ["a mask", holed(blur), /\d+ scattered/],
  ["a crop and a mask", holed(valid(image)), /bands of[^]*scattered/],
  ["a wide hole", punched(valid(image)), /bands of[^]*scattered/],
  ["a wide hole in a complex picture", punched(convolution(complexSpace([9, 11]), symmetric)), /scattered/],
  ["a wide hole in a lattice", punched(sampled(convolution(image, symmetric), { factor: 2 })), /by 2 × 2[^]*scattered/],
  ["a wide hole under a reflecting blur", punched(convolution(image, symmetric, { boundary: "reflect" })), /V = dct/],
  ["the adjoint of a blur", compose(crop(image, { shape: [9, 14] }), adjoint(blur)), /bands of/],
  ["a line", valid(realSpace([21]), positive([5])), /bands of 4 along axis 0/],
  ["a single row", valid(realSpace([1, 20]), positive([1, 4])), /bands of 3 along axis 1/],
  ["a complex picture", holed(valid(complexSpace([7, 10]))), /bands of[^]*scattered/],
  [
    "colour, with a kernel for each channel",
    holed(valid(colour, positive([3, 3, 2]), { axes: [1, 2] })),
    /bands of/,
    [1, 2],
  ],
  [
    "a volume",
    valid(realSpace([6, 7, 8]), positive([2, 3, 4])),
    /1 along axis 0 and 2 along axis 1 and 3 along axis 2/,
  ],
  ["a margin as wide as the picture", valid(realSpace([15, 16]), positive([8, 9])), /bands of 7/],
  ["a reflecting blur", holed(convolution(image, symmetric, { boundary: "reflect" })), /V = dct[^]*scattered/],
  ["subsampling", sampled(blur, { factor: 2 }), /subsampling by 2 × 2: exact/],
  ["subsampling to odd sizes, off the origin", sampled(blur, { factor: [4, 2], offset: [3, 1] }), /by 4 × 2/],
  [
    "subsampling to one column",
    sampled(convolution(realSpace([8, 3]), blurKernel), { factor: [2, 3], offset: [0, 1] }),
    /by 2 × 3/,
  ],
  ["complex subsampling", sampled(convolution(complexSpace([6, 9]), blurKernel), { factor: 3, offset: 1 }), /by 3 × 3/],
  [
    "subsampling, a crop and a mask",
    holed(sampled(valid(image, positive([5, 6])), { factor: 2 })),
    /by 2 × 2[^]*bands of[^]*scattered/,
  ],
];

describe.each(cases)("missing data of %s", (_, B, said, axes) => {
  const D = gradient(B.domain, { axes });
  const prior = term(l21({ groupAxes: axes ? 2 : 1 }), D);
  const { y, epsilon, fit } = observe(B);
  const problem = minimize(prior, fit);

  it("stay inside the x-step, and explain says how", () => {
    expect(explain(problem)).toMatch(/kept inside the x-step \(rule: missing data/);
    expect(explain(problem)).toMatch(said);
  });

  it("give the solution of the normal equations under a quadratic prior", () => {
    const terms = [
      term(
        squaredL2({ weight: 0.1 }),
        gradient(B.domain, { axes, boundary: said.source.includes("dct") ? "reflect" : "periodic" }),
      ),
    ];
    const quadratic = minimize(...terms, term(squaredL2({ center: y, weight: 5 }), B));
    expect(explain(quadratic)).toMatch(/missing data/);
    const { x } = solve(quadratic, { tolerance: 1e-12 });
    const R = terms[0].operator;
    const [smooth, misfit] = [apply(compose(adjoint(R), R), x), apply(B, x)];
    const pull = apply(adjoint(B), { ...y, data: y.data.map((value, i) => 50 * (value - misfit.data[i])) });
    expect(distance(smooth, pull)).toBeLessThan(1e-4 * csalsa.norm(pull));
  });

  it.each(["float64", "float32"])("reach the optimum of the problem with its structure hidden, in %s", (precision) => {
    const hidden = solve(minimize(prior, term(fit.prox, opaque(B))), { tolerance: 1e-5 });
    const { x, status, objective, residual, lowerBound } = solve(problem, { tolerance: 5e-5, precision });
    expect(status).toBe("converged");
    expect(Math.abs(objective / hidden.objective - 1)).toBeLessThan(6e-4);
    expect(distance(apply(B, x), y)).toBeCloseTo(residual, 4);
    expect(residual).toBeLessThan(1.0002 * epsilon);
    expect(lowerBound).toBeLessThan(hidden.objective * (1 + 1e-5));
    expect(lowerBound).toBeGreaterThan(0.7 * hidden.objective);
  });
});

it.each([
  ["an orthogonal analysis", (B) => [term(l1(), csalsa.haarAnalysis(image, { levels: 1 })), B]],
  ["a redundant analysis", (B) => [term(l1(), csalsa.haarAnalysis(image, { levels: 2, undecimated: true })), B]],
  [
    "a redundant synthesis",
    (B) => [term(l1()), compose(B, csalsa.haarSynthesis(image, { levels: 1, undecimated: true }))],
  ],
])("keep %s exact", (_, build) => {
  const B = holed(valid(image));
  const [[prior, A], { prox }] = [build(B), observe(B).fit];
  expect(explain(minimize(prior, term(prox, A)))).toMatch(/missing data/);
  const [inside, split] = ["derived", "plain"].map((splitting) =>
    solve(minimize(prior, term(prox, A)), { tolerance: 1e-4, splitting }),
  );
  expect(Math.abs(inside.objective / split.objective - 1)).toBeLessThan(4e-4);
});

describe("a larger picture with an unknown boundary", () => {
  const B = valid(realSpace([64, 72]), csalsa.makePsf("box:7"));
  const { y, epsilon, fit } = observe(B);
  const problem = minimize(term(l21(), gradient(B.domain)), fit);

  it("has only feasible iterates", () => {
    for (const { estimate } of iterate(problem, { maxIterations: 12 })) {
      expect(distance(apply(B, estimate()), y)).toBeLessThan(1.0001 * epsilon);
    }
  });

  // Filling the hole is an inpainting, which takes several times the iterations even under an exact completion.
  it("converges in 300 iterations with a hole of 42%", () => {
    const holed = minimize(term(l21(), gradient(B.domain)), observe(punched(B)).fit);
    const { status, objective } = solve(holed, { maxIterations: 300 });
    expect(status).toBe("converged");
    expect(objective).toBeLessThan(1.003 * solve(holed, { tolerance: 1e-4 }).objective);
  });

  it("proves a gap of 1% within 100 iterations", () => {
    const { status, objective, lowerBound } = solve(problem, { gap: 0.01, maxIterations: 100 });
    expect(status).toBe("converged");
    expect(objective).toBeLessThanOrEqual(1.01 * lowerBound);
    expect(lowerBound).toBeLessThan(solve(problem, { tolerance: 1e-5 }).objective);
  });
});

it("finds data infeasible that no completion can explain", () => {
  const line = realSpace([12]);
  const B = compose(crop(line, { shape: [11] }), convolution(line, tensor([4], [0.25, 0.25, 0.25, 0.25])));
  const { status, residual } = solve(
    minimize(term(l21(), gradient(line)), term(csalsa.l2Ball({ center: randomTensor(B.codomain), radius: 0.01 }), B)),
  );
  expect(status).toBe("infeasible");
  expect(residual).toBeGreaterThan(0.01);
});
