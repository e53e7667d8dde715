import { compose, realSpace, tensor } from "@csalsa/core";
import { checkOperator } from "@csalsa/testing";
import { describe, expect, test } from "vitest";
import { convolution, shift } from "../src/index.ts";
import { axisChoices, basisOf, expectEntries, mod, separable, spaces } from "./dense.ts";

/** The periodic sinc of period n, at a t that is not whole. */
const dirichlet = (t, n) => Math.sin(Math.PI * t) / (n * (n % 2 ? Math.sin : Math.tan)((Math.PI * t) / n));

describe.each(spaces)("on %s", (_, space) => {
  const { shape } = space;

  test("a fractional shift interpolates by the periodic sinc", () => {
    const by = (axis) => 1.7 * axis - 0.3;
    for (const axes of axisChoices(space)) {
      const op = shift(space, { axes, by: axes.map(by) });
      expectEntries(
        op,
        separable(axes, (k, j, axis) => dirichlet(k - by(axis) - j, shape[axis])),
      );
      checkOperator(op, { trials: 1 });
    }
  });

  test("a whole shift moves the samples", () => {
    expectEntries(shift(space, { by: -9 }), (k, j) => Number(k.every((i, a) => j[a] === mod(i + 9, shape[a]))));
  });
});

test("a shift and a blur are one filter", () => {
  const image = realSpace([5, 6]);
  const blur = convolution(image, tensor([2, 2], [1, 2, 3, 4]));
  expect(basisOf(compose(shift(image, { by: [0, 0.5] }), blur))).toBe("realFft");
});

test.each([
  [{ by: NaN }, /by must be a finite number/],
  [{ by: [1, 2, 3] }, /one for each axis/],
  [undefined, /by must be one number/],
])("%j is refused", (options, message) => expect(() => shift(realSpace([3, 3]), options)).toThrow(message));
