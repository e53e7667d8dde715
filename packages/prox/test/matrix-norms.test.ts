import { apply, applyProx, complexSpace, evaluate, randomTensor, realSpace, tensor } from "@csalsa/core";
import { hessianSchatten, locallyLowRank, nuclearNorm } from "@csalsa/prox";
import { crop } from "csalsa/operators";
import { expect, test } from "vitest";
import { expectClose } from "./support.ts";

const upTo = (n) => [...Array(n).keys()];

test.each([1, 2, 3, 4])("hessianSchatten is the nuclear norm of each full %i-row matrix", (n) => {
  const pairs = upTo(n).flatMap((a) =>
    upTo(n)
      .slice(a)
      .map((b) => `${a},${b}`),
  );
  const x = randomTensor(realSpace([pairs.length, 5]));
  const full = ({ data }, point) => {
    const entry = (a, b) => data[5 * pairs.indexOf(`${[a, b].sort()}`) + point] / (a === b ? 1 : Math.SQRT2);
    return tensor(
      [n, n],
      upTo(n).flatMap((a) => upTo(n).map((b) => entry(a, b))),
    );
  };
  const [g, twin] = [hessianSchatten({ weight: 2 }), nuclearNorm({ weight: 2 })];
  const shrunk = applyProx(g, x, 0.3);
  for (const point of upTo(5)) expectClose(full(shrunk, point).data, applyProx(twin, full(x, point), 0.3).data);
  expect(evaluate(g, x)).toBeCloseTo(
    upTo(5).reduce((sum, point) => sum + evaluate(twin, full(x, point)), 0),
    11,
  );
});

test.each([realSpace, complexSpace])("locallyLowRank is the nuclear norm of each crop: %#", (spaceOf) => {
  const space = spaceOf([2, 2, 5, 4]);
  const [g, twin] = [locallyLowRank({ rowAxes: 2, block: [2, 3] }), nuclearNorm({ rowAxes: 2 })];
  const x = randomTensor(space);
  const shrunk = applyProx(g, x, 0.9);
  let total = 0;
  for (const [top, height] of [
    [0, 2],
    [2, 2],
    [4, 1],
  ]) {
    for (const [left, width] of [
      [0, 3],
      [3, 1],
    ]) {
      const block = crop(space, { shape: [2, 2, height, width], offset: [0, 0, top, left] });
      expectClose(apply(block, shrunk).data, applyProx(twin, apply(block, x), 0.9).data);
      total += evaluate(twin, apply(block, x));
    }
  }
  expect(evaluate(g, x)).toBeCloseTo(total, 11);
});

test.each([
  [hessianSchatten(), realSpace([2, 4]), /1, 3, 6 or 10 entries on the first axis, but got real \[2, 4\]/],
  [hessianSchatten(), complexSpace([3, 4]), /of a real array, or use l21/],
  [locallyLowRank(), realSpace([9]), /leaves 0 axes/],
  [locallyLowRank({ block: [2, 2] }), realSpace([3, 9]), /leaves 1 axes of real \[3, 9\] for blocks of 2 × 2/],
])("%s refuses a space that does not fit: %#", (g, space, message) => {
  expect(() => applyProx(g, randomTensor(space))).toThrow(message);
});

test("nuclearNorm shrinks the singular values of a wide matrix, over ten orders of magnitude", () => {
  const [rows, columns] = [5, 40];
  const cosine = (n, k, i) => Math.sqrt((k === 0 ? 1 : 2) / n) * Math.cos((Math.PI * k * (i + 0.5)) / n);
  const matrixOf = (values) =>
    tensor(
      [rows, columns],
      new Float64Array(rows * columns).map((_, at) =>
        values.reduce(
          (sum, value, k) =>
            sum + value * cosine(rows, k, Math.floor(at / columns)) * cosine(columns, 3 * k, at % columns),
          0,
        ),
      ),
    );
  const x = matrixOf([2, 100, 0, 1e-8, 1e-3]);
  expect(evaluate(nuclearNorm(), x)).toBeCloseTo(102.00100001, 11);
  const expected = matrixOf([2 - 1e-4, 100 - 1e-4, 0, 0, 9e-4]).data;
  applyProx(nuclearNorm(), x, 1e-4).data.forEach((value, i) => expect(value).toBeCloseTo(expected[i], 11));
});
