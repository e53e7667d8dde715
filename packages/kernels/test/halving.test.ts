import { expect, test } from "vitest";
import { halving, Heap } from "../src/index.ts";

/** Hat `coarse` at entry `fine`. It wraps around only at an even length. */
function hat(coarse, fine, length) {
  const apart = Math.abs(fine - 2 * coarse);
  return Math.max(0, 1 - (length % 2 === 0 ? Math.min(apart, length - apart) : apart) / 2);
}

test.each([
  [3, 8, 1, "float64"],
  [2, 7, 1, "float32"],
  [2, 6, 5, "float32"],
  [3, 9, 3, "float64"],
])("halving [%d, %d, %d] in %s is the dense matrix of hats", (lines, length, width, precision) => {
  const [heap, half] = [new Heap(2 ** 20, precision), Math.ceil(length / 2)];
  const [fine, coarse] = [length, half].map((count) => heap.allocate(lines * count * width).map((_, i) => (i * i) % 7));
  const product = (from, count, onto, entry) =>
    Array.from({ length: lines * onto * width }, (_, at) => {
      const [line, i] = [Math.floor(at / width / onto), Math.floor(at / width) % onto];
      const terms = Array.from(
        { length: count },
        (_, j) => entry(i, j) * from[(line * count + j) * width + (at % width)],
      );
      return terms.reduce((a, b) => a + b);
    });
  const { restrict, prolong } = halving(heap, lines, length, width);
  const [x, out] = [heap.copyOf(fine), heap.allocate(coarse.length)];
  restrict(x, out);
  expect([...out]).toEqual(product(fine, length, half, (i, j) => hat(i, j, length)));

  const spread = product(coarse, half, length, (i, j) => hat(j, i, length));
  prolong(heap.copyOf(coarse), x, true);
  expect([...x]).toEqual(spread.map((value, i) => value + fine[i]));
  prolong(heap.copyOf(coarse), x.fill(NaN), false);
  expect([...x]).toEqual(spread);
});
