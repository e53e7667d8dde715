import { adjoint, apply, complexSpace, randomTensor, realSpace, tensor } from "@csalsa/core";
import { checkOperator } from "@csalsa/testing";
import { expect, test } from "vitest";
import { patchGroups } from "../src/index.ts";
import { naiveGroups, naiveTransform, pixelsOf } from "./patches.ts";

const largestDifference = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

const CASES = [
  [[21, 18], { groupSize: 16, radius: 16, step: 3 }],
  [[2, 19, 33], { groupSize: 4, radius: 3, step: 5 }],
  [[8, 41], { groupSize: 2, radius: 6, step: 8 }],
  [[9, 10], { groupSize: 1, radius: 0, step: 1 }],
];

test.each(CASES)("on %j with %j it is the transform of the nearest patches", (shape, search) => {
  const space = realSpace(shape);
  const [guide, x] = [1, 2].map((seed) => randomTensor(space, seed));
  const [groups, [height, width]] = [naiveGroups(guide, search), shape.slice(-2)];
  const counts = new Float64Array(height * width);
  for (const group of groups) for (const pixel of pixelsOf(group, width)) counts[pixel]++;
  for (const parseval of [false, true]) {
    const expected = [];
    for (let plane = 0; plane < x.data.length; plane += counts.length) {
      const valueAt = (pixel) => x.data[plane + pixel] / (parseval ? Math.sqrt(counts[pixel]) : 1);
      for (const group of groups) expected.push(...naiveTransform(pixelsOf(group, width).map(valueAt)));
    }
    const op = patchGroups(space, { guide, ...search, parseval });
    expect(op.codomain.shape).toEqual([...shape.slice(0, -2), groups.length, search.groupSize, 8, 8]);
    expect(largestDifference(apply(op, x).data, expected)).toBeLessThan(1e-12);
    expect(largestDifference(apply(op, x, { precision: "float32" }).data, expected)).toBeLessThan(1e-5);
  }
});

test.each([realSpace([13, 17]), complexSpace([2, 12, 11])])("it keeps the laws on $field $shape", (space) => {
  const guide = randomTensor(space);
  for (const parseval of [false, true]) {
    expect(() => checkOperator(patchGroups(space, { guide, parseval }))).not.toThrow();
  }
});

test("a flat guide, in which all patches tie, still gives a Parseval frame", () => {
  const space = realSpace([30, 25]);
  const [op, x] = [patchGroups(space, { guide: tensor([30, 25], new Float64Array(750).fill(7)) }), randomTensor(space)];
  expect(largestDifference(apply(adjoint(op), apply(op, x)).data, x.data)).toBeLessThan(1e-12);
});

test.each([
  [[7, 30], {}, /two last axes of 8 or more, but the shape is \[7, 30\]/],
  [[10, 10], {}, /only 9 patches .* use smaller groups/],
  [[20, 20], { groupSize: 12 }, /power of two, but is 12/],
  [[20, 20], { step: 9 }, /step must be from 1 to 8, but is 9/],
  [[20, 20], { guide: randomTensor(realSpace([20, 21])) }, /guide must end in \[20, 20\]/],
])("on %j it refuses what it cannot group", (shape, options, message) => {
  const space = realSpace(shape);
  expect(() => patchGroups(space, { guide: randomTensor(space), ...options })).toThrow(message);
});
