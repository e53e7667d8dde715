import { adjoint, compose, gramianOf, inverseOfIPlusGramian, realSpace, sizeOf, tensor } from "@csalsa/core";
import { checkOperator } from "@csalsa/testing";
import { describe, expect, test } from "vitest";
import { broadcast, convolution, flip, gradient, reshape, slice, sumAlong, transpose } from "../src/index.ts";
import { axisChoices, basisOf, expectEntries, flat, same, spaces } from "./dense.ts";

function expectOperator(op, shape, entry) {
  expect(op.codomain.shape).toEqual(shape);
  expectEntries(op, entry);
  checkOperator(op, { trials: 1 });
}

describe.each(spaces)("on %s", (_, space) => {
  const { shape } = space;
  const all = shape.map((_, axis) => axis);

  test("reshape keeps the row-major order", () => {
    for (const sizes of [[sizeOf(shape)], [1, ...shape.toReversed()]])
      expectOperator(reshape(space, { shape: sizes }), sizes, (k, j) => Number(flat(sizes, k) === flat(shape, j)));
  });

  test("transpose", () => {
    expectOperator(transpose(space), shape.toReversed(), (k, j) => same(k, j.toReversed()));
    const rolled = (list) => [list.at(-1), ...list.slice(0, -1)];
    expectOperator(transpose(space, { axes: [-1, ...all.slice(0, -1)] }), rolled(shape), (k, j) => same(k, rolled(j)));
  });

  test("flip", () => {
    for (const axes of axisChoices(space)) {
      const flipped = (j) => j.map((i, axis) => (axes.includes(axis) ? shape[axis] - 1 - i : i));
      expectOperator(flip(space, { axes }), shape, (k, j) => same(k, flipped(j)));
    }
  });

  test("slice", () => {
    for (const axis of all) {
      const n = shape[axis];
      const dropped = (list, only) => (shape.length > 1 ? list.toSpliced(axis, 1) : [only]);
      expectOperator(
        slice(space, { axis, index: -1 }),
        dropped(shape, 1),
        (k, j) => Number(j[axis] === n - 1) * same(k, dropped(j, 0)),
      );
      for (const [start, stop, step] of n < 3
        ? []
        : [
            [1, -1, 1],
            [1, n, 2],
            [-3, n, 3],
          ]) {
        const kept = [...Array(n).keys()].slice(start, stop).filter((_, i) => i % step === 0);
        const op = slice(space, { axis, start, stop, step });
        expectOperator(op, shape.with(axis, kept.length), (k, j) => same(k.with(axis, kept[k[axis]]), j));
      }
    }
  });

  test("sumAlong and broadcast", () => {
    for (const axes of axisChoices(space)) {
      const rest = (list, only) => (axes.length < shape.length ? list.filter((_, a) => !axes.includes(a)) : [only]);
      const op = sumAlong(space, { axes });
      expectOperator(op, rest(shape, 1), (k, j) => same(k, rest(j, 0)));
      expectOperator(broadcast(op.codomain, { shape, axes }), shape, (k, j) => same(j, rest(k, 0)));
    }
  });
});

test("the rules see through them", () => {
  const image = realSpace([4, 6]);
  for (const op of [flip(image), transpose(realSpace([6, 4])), reshape(realSpace([24]), { shape: [4, 6] })])
    expect(basisOf(compose(gradient(image), op))).toBe(`dct ∘ ${op}`);
  const frames = broadcast(image, { shape: [3, 4, 6] });
  expect(basisOf(compose(frames, convolution(image, tensor([2], [1, 2]))))).toBe("realFft");
  expect(gramianOf(frames).shift).toBe(3);
  const blur = convolution(image, tensor([2, 2], [1, 2, 3, 4]));
  for (const op of [compose(blur, adjoint(frames)), compose(slice(image, { axis: 1, start: 1, step: 2 }), blur)]) {
    expect(inverseOfIPlusGramian(op)._tag).toBe("Some");
    checkOperator(op);
  }
});

test.each([
  [reshape, { shape: [5] }, /has 12 entries but \[5\] has 5/],
  [transpose, { axes: [1] }, /must list every axis/],
  [transpose, { axes: [1, -1] }, /distinct axes/],
  [slice, { index: 3 }, /cannot take entries at 3 of 3/],
  [slice, { start: 2, stop: 2 }, /from 2 to 2/],
  [slice, { index: 0, step: 2 }, /either index, or/],
  [slice, { step: -1 }, /step must be a whole number, 1 or more/],
  [broadcast, { shape: [3, 4, 2] }, /without axes \[0\] is \[4, 2\], not \[3, 4\]/],
])("bad options are refused: %#", (make, options, message) => {
  expect(() => make(realSpace([3, 4]), options)).toThrow(message);
});
