import { apply, compose, norm, realSpace, tensor } from "@csalsa/core";
import { checkOperator } from "@csalsa/testing";
import { describe, expect, test } from "vitest";
import { gradient, secondDifferences, symmetrizedGradient } from "../src/index.ts";
import {
  axisChoices,
  basisOf,
  columnsOf,
  expectClose,
  expectEntries,
  mod,
  positions,
  separable,
  spaces,
} from "./dense.ts";

describe.each(spaces)("on %s", (_, space) => {
  const { shape } = space;
  const step = (axis) => 0.5 + axis;
  const neighbour = (i, n, boundary) => (boundary === "periodic" ? mod(i, n) : Math.max(0, Math.min(i, n - 1)));
  const first = (boundary) => (k, j, axis) =>
    ((j === neighbour(k + 1, shape[axis], boundary)) - (j === k)) / step(axis);
  const second = (boundary) => (k, j, axis) => {
    if (boundary === "interior" && (k === 0 || k === shape[axis] - 1)) return 0;
    const [before, after] = [k - 1, k + 1].map((i) => Number(j === neighbour(i, shape[axis], boundary)));
    return (before - 2 * (j === k) + after) / step(axis) ** 2;
  };

  test.each(["reflect", "periodic"])("gradient with a %s boundary", (boundary) => {
    for (const axes of axisChoices(space)) {
      const op = gradient(space, { axes, boundary, spacing: axes.map(step) });
      expectEntries(op, ([direction, ...k], j) => separable([axes[direction]], first(boundary))(k, j));
    }
  });

  test.each(["interior", "reflect", "periodic"])("second differences with a %s boundary", (boundary) => {
    for (const axes of axisChoices(space)) {
      const pairs = axes.flatMap((a) => axes.filter((b) => b >= a).map((b) => [a, b]));
      expectEntries(secondDifferences(space, { axes, boundary, spacing: axes.map(step) }), ([pair, ...k], j) => {
        const [a, b] = pairs[pair];
        return a === b ? separable([a], second(boundary))(k, j) : Math.SQRT2 * separable([a, b], first(boundary))(k, j);
      });
    }
  });

  test.each(["interior", "reflect", "periodic"])("the symmetrised gradient with a %s boundary", (boundary) => {
    // The dense twin is slow, so of three axes only the choices with the first and the last are tried.
    for (const axes of axisChoices(space).filter((each) => shape.length < 3 || each.at(-1) - each[0] === 2)) {
      const options = { axes, boundary, spacing: axes.map(step) };
      const D = gradient(space, { ...options, boundary: boundary === "periodic" ? boundary : "reflect" });
      const op = symmetrizedGradient(D.codomain, options);
      const pairs = axes.flatMap((a) => axes.filter((b) => b >= a).map((b) => [a, b]));
      expectEntries(op, ([pair, ...k], [component, ...j]) => {
        const [[a, b], own] = [pairs[pair], axes[component]];
        const crosses = k[a] === shape[a] - 1 || k[b] === shape[b] - 1 || (a === b && k[a] === 0);
        if ((own !== a && own !== b) || (boundary === "interior" && crosses)) return 0;
        if (a === b) return -separable([a], first(boundary))(j, k);
        return Math.SQRT1_2 * separable([own === a ? b : a], first(boundary))(k, j);
      });
      expectClose(columnsOf(compose(op, D)), columnsOf(secondDifferences(space, options)), 1e-13);
      checkOperator(op, { trials: 1 });
    }
  });
});

test("a rigid rotation has no symmetrised gradient, in any channel", () => {
  const shape = [2, 3, 4, 5];
  const values = positions(shape).map(([component, channel, i, j]) => channel * (component === 0 ? -j : i));
  expect(norm(apply(symmetrizedGradient(realSpace(shape)), tensor(shape, values)))).toBe(0);
});

test("the symmetrised gradient refuses what is no vector field", () => {
  expect(() => symmetrizedGradient(realSpace([8, 8]))).toThrow(
    /8 components for 1 axes; give the codomain of a gradient/,
  );
});

test.each([gradient, secondDifferences])("the Gramian is diagonal in the DFT or the DCT: %#", (differences) => {
  expect(basisOf(differences(realSpace([5, 6]), { boundary: "periodic" }))).toBe("realFft");
  expect(basisOf(differences(realSpace([5, 6]), { boundary: "reflect" }))).toBe("dct");
});

test("a ramp has no second differences", () => {
  const ramp = tensor(
    [4, 5],
    positions([4, 5]).map(([i, j]) => 3 * i - 2 * j),
  );
  expect(norm(apply(secondDifferences(realSpace([4, 5])), ramp))).toBe(0);
});

test.each([
  [{ spacing: 0 }, /spacing must be a finite number above zero/],
  [{ spacing: [1, 1, 1] }, /one for each axis/],
  [{ boundary: "zero" }, /boundary must be one of/],
])("%j is refused", (options, message) => {
  for (const differences of [gradient, secondDifferences])
    expect(() => differences(realSpace([3, 3]), options)).toThrow(message);
});
