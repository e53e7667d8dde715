// The fused passes of a stencil, against the plain ones with a norm written by hand.
import * as c from "csalsa";
import { expect, test } from "vitest";

const { compose, gradient, scale, sum, term, unknowns } = c;

const byHand = (groupAxes) =>
  c.defineProx({
    name: "groups",
    structure: { absolute: true },
    prox(x, step, out, { shape }) {
      const count = shape.slice(groupAxes).reduce((a, b) => a * b, 1);
      const squares = new Float64Array(count);
      x.forEach((value, i) => (squares[i % count] += value * value));
      x.forEach(
        (value, i) => (out[i] = value && value * Math.max(0, 1 - (0.7 * step) / Math.sqrt(squares[i % count]))),
      );
    },
  });

function tgv(space, options, norm) {
  const D = gradient(space, options);
  const { u, w } = unknowns({ u: space, w: D.codomain });
  return [
    u,
    term(norm, sum(compose(D, u), scale(-1, w))),
    term(norm, compose(c.symmetrizedGradient(D.codomain, options), w)),
  ];
}

function twoLayers(space, options, norm) {
  const { u, v } = unknowns({ u: space, v: space });
  return [
    sum(u, v),
    term(norm, scale(1.5, compose(gradient(space, options), u))),
    term(c.l1(), compose(c.dct(space), v)),
  ];
}

test.each([
  ["TGV", tgv, c.realSpace([6, 11]), {}, 1],
  ["TGV of a signal", tgv, c.realSpace([13]), {}, 1],
  ["TGV in colour", tgv, c.realSpace([3, 5, 6]), { axes: [1, 2] }, 2],
  ["TGV of separate slices", tgv, c.realSpace([2, 5, 4]), { axes: [1, 2] }, 1],
  [
    "periodic TGV of a complex volume",
    tgv,
    c.complexSpace([3, 4, 5]),
    { spacing: [2, 1, 0.5], boundary: "periodic" },
    1,
  ],
  ["TV of one of two unknowns", twoLayers, c.complexSpace([7, 9]), {}, 1],
])("%s takes the same iterates fused as unfused", (_, model, space, options, groupAxes) => {
  const [fused, plain] = [c.l21({ weight: 0.7, groupAxes }), byHand(groupAxes)].map((norm) => {
    const [B, ...priors] = model(space, options, norm);
    return c.minimize(...priors, term(c.l2Ball({ center: c.randomTensor(space, 3), radius: 2 }), B));
  });
  expect(c.explain(fused)).toMatch(/stencil, shrinkage and multiplier are fused/);
  expect(c.explain(plain)).not.toMatch(/fused/);
  const fixed = { penalty: 2, maxIterations: 9, tolerance: 0, start: c.randomTensor(fused.domain) };
  const [a, b, single] = [
    c.solve(fused, fixed),
    c.solve(plain, fixed),
    c.solve(fused, { ...fixed, precision: "float32" }),
  ];
  expect(c.mse(a.x, b.x)).toBeLessThan(1e-22);
  expect(c.mse(single.x, b.x)).toBeLessThan(1e-10);
  const objective = fused.terms
    .slice(0, -1)
    .reduce((total, { prox, operator }) => total + c.evaluate(prox, c.apply(operator, a.x)), 0);
  expect(a.objective / objective).toBeCloseTo(1, 10);
});
