import { adjoint, adjointMismatch, apply, complexSpace, lowerProduct, randomTensor, realSpace } from "@csalsa/core";
import { indexMap, relativeDistance, sizeOf, stridesOf, tensor, zeros } from "@csalsa/core";
import { checkOperator } from "@csalsa/testing";
import { expect, test } from "vitest";
import { fft, nufft } from "../src/index.ts";

/** Frequencies all over k-space, and some beyond it. */
function scattered(count, shape) {
  const trajectory = randomTensor(realSpace([count, shape.length]), 2);
  return { ...trajectory, data: trajectory.data.map((k, i) => (k * shape[i % shape.length]) / 3) };
}

function directSum(x, trajectory) {
  const [count, rank] = trajectory.shape;
  const shape = x.shape.slice(-rank);
  const [size, strides, total] = [sizeOf(shape), stridesOf(shape), sizeOf(x.shape)];
  const y = zeros(complexSpace([total / size, count]));
  for (let j = 0; j < count; j++) {
    for (let p = 0; p < total; p++) {
      const turn = (n, axis) =>
        (trajectory.data[j * rank + axis] * ((Math.floor(p / strides[axis]) % n) - (n >> 1))) / n;
      const angle = -2 * Math.PI * shape.reduce((sum, n, axis) => sum + turn(n, axis), 0);
      const [cos, sin] = [Math.cos(angle) / Math.sqrt(size), Math.sin(angle) / Math.sqrt(size)];
      const [re, im, at] = [x.data[p], x.data[total + p] ?? 0, Math.floor(p / size) * count + j];
      y.data[at] += cos * re - sin * im;
      y.data[y.data.length / 2 + at] += sin * re + cos * im;
    }
  }
  return y;
}

test.each([
  [complexSpace([1]), 1],
  [complexSpace([3, 37]), 1],
  [complexSpace([2, 16, 16]), 2],
  [realSpace([7, 20]), 2],
  [complexSpace([1, 9]), 2],
  [complexSpace([2, 3, 6, 5]), 3],
  [realSpace([8, 8, 8]), 3],
])("it is the direct sum to 1e-5, and its Gramian is one filter: %j in %i-D", (space, rank) => {
  const trajectory = scattered(60, space.shape.slice(-rank));
  const op = nufft(space, { trajectory });
  const gramian = lowerProduct(adjoint(op), op);
  expect(String(gramian)).toMatch(/^(realPart ∘ )?toeplitzFilter( ∘ toComplex)?$/);
  const corner = zeros(space);
  corner.data[0] = 1;
  for (const x of [randomTensor(space), corner]) {
    const y = { ...directSum(x, trajectory), shape: op.codomain.shape };
    for (const precision of ["float64", "float32"] as const) {
      expect(relativeDistance(apply(op, x, { precision }).data, y.data)).toBeLessThan(1e-5);
      expect(relativeDistance(apply(gramian, x, { precision }).data, apply(adjoint(op), y).data)).toBeLessThan(1e-5);
    }
  }
  expect(adjointMismatch(op)).toBeLessThan(1e-13);
});

test("at whole frequencies it is the centred fft", () => {
  const space = complexSpace([5, 8]);
  const ks = Array.from(indexMap([5, 8], [5, 8], (_, i) => i)).flatMap((i) => [(i >> 3) - 2, (i & 7) - 4]);
  const [op, x] = [nufft(space, { trajectory: tensor([5, 8, 2], ks) }), randomTensor(space)];
  expect(relativeDistance(apply(op, x).data, apply(fft(space, { centered: true }), x).data)).toBeLessThan(1e-5);
  checkOperator(op);
});

test("threads do not change it", () => {
  const space = complexSpace([2, 96, 96]);
  const [op, x] = [nufft(space, { trajectory: scattered(9000, [96, 96]) }), randomTensor(space)];
  expect(
    Buffer.from(apply(op, x, { threads: 2 }).data.buffer).equals(Buffer.from(apply(op, x, { threads: 1 }).data.buffer)),
  ).toBe(true);
});

test("a trajectory that does not fit is refused", () => {
  const space = complexSpace([4, 4]);
  expect(() => nufft(space, { trajectory: zeros(realSpace([5, 3])) })).toThrow(/column for each of the last/);
  expect(() => nufft(space, { trajectory: zeros(complexSpace([5, 2])) })).toThrow(/must be real/);
  expect(() => nufft(space, { trajectory: tensor([1, 2], [0, NaN]) })).toThrow(/NaN/);
});
