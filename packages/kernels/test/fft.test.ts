import { describe, expect, test } from "vitest";
import { complexFft, fastSize, halfShape, Heap, realFft } from "../src/index.ts";
import { alongAxes, apply, cases, count, largestDifference, noise, precisions } from "./fft-reference.ts";

const naiveDft = (x, shape, axes, sign) =>
  alongAxes(x, shape, axes, (k, j, n) => {
    const angle = (sign * 2 * Math.PI * ((k * j) % n)) / n;
    return [Math.cos(angle) / Math.sqrt(n), Math.sin(angle) / Math.sqrt(n)];
  });

/** For each value of a half spectrum, its index in the full one and its weight. */
function kept(shape, axes) {
  const [n, step] = [shape[axes.at(-1)], count(shape.slice(axes.at(-1) + 1))];
  return Array.from({ length: 2 * count(shape) }, (_, index) => ({ index, k: Math.floor(index / step) % n }))
    .filter(({ k }) => 2 * k <= n)
    .map(({ index, k }) => ({ index, weight: k === 0 || 2 * k === n ? 1 : Math.SQRT2 }));
}

describe.each(precisions)("%s", (precision, tolerance) => {
  const heap = new Heap(2 ** 26, precision);

  test("the complex transform and its inverse are the naive DFT's", () => {
    for (const { shape, axes } of cases) {
      const x = noise(2 * count(shape));
      const { forward, inverse } = complexFft(heap, shape, axes);
      for (const [direction, sign] of [
        [forward, -1],
        [inverse, 1],
      ]) {
        const error = largestDifference(apply(heap, direction, x, x.length), naiveDft(x, shape, axes, sign));
        expect(error, `[${shape}] along ${axes}, sign ${sign}`).toBeLessThan(tolerance);
      }
    }
  });

  test("the real transform is the weighted half of the naive DFT", () => {
    for (const { shape, axes } of cases) {
      const x = noise(count(shape));
      const full = naiveDft(x, shape, axes, -1);
      const expected = kept(shape, axes).map(({ index, weight }) => weight * full[index]);
      const y = apply(heap, realFft(heap, shape, axes).forward, x, 2 * count(halfShape(shape, axes)));
      expect(largestDifference(y, expected), `[${shape}] along ${axes}`).toBeLessThan(tolerance);
    }
  });

  test("the real inverse is the adjoint, also for spectra of no real array", () => {
    for (const { shape, axes } of cases) {
      const y = noise(2 * count(halfShape(shape, axes)));
      const full = new Float64Array(2 * count(shape));
      kept(shape, axes).forEach(({ index, weight }, i) => (full[index] = weight * y[i]));
      const expected = naiveDft(full, shape, axes, 1).subarray(0, count(shape));
      const x = apply(heap, realFft(heap, shape, axes).inverse, y, count(shape));
      expect(largestDifference(x, expected), `[${shape}] along ${axes}`).toBeLessThan(tolerance);
    }
  });
});

test("fast sizes are smooth and near", () => {
  for (let n = 1; n <= 2100; n++) {
    const size = fastSize(n);
    expect(30n ** 12n % BigInt(size)).toBe(0n);
    expect(size).toBeGreaterThanOrEqual(n);
    expect(size).toBeLessThanOrEqual(1.25 * n);
  }
  expect([256, 1024].map(fastSize)).toEqual([256, 1024]);
});

test("a transform planned after a larger, temporary one leaves other arrays alone", () => {
  const heap = new Heap(2 ** 22);
  realFft(heap, [8, 8], [0, 1]);
  heap.temporarily(() => complexFft(heap, [64, 64], [0, 1]));
  const bystander = heap.allocate(2 ** 15).fill(7);
  const { forward } = complexFft(heap, [16, 16], [0, 1]);
  const x = noise(512);
  expect(largestDifference(apply(heap, forward, x, 512), naiveDft(x, [16, 16], [0, 1], -1))).toBeLessThan(1e-12);
  expect(new Set(bystander)).toEqual(new Set([7]));
});
