import { expect, test } from "vitest";
import { Heap, toeplitzSolver } from "../src/index.ts";

const wave = (i) => Math.sin(1 + 1.7 * i * i);

/** Entry `lag` of the autocorrelation of a complex sequence, which makes a definite Hermitian Toeplitz matrix. */
function correlation(line, lag) {
  if (lag < 0) return correlation(line, -lag).map((part, i) => (i ? -part : part));
  const tap = (i) => [wave(i + 50 * line), wave(i + 50 * line + 25)];
  let [re, im] = [0, 0];
  for (let i = 0; i + lag < 20; i++) {
    const [[a, b], [c, d]] = [tap(i + lag), tap(i)];
    [re, im] = [re + a * c + b * d, im + b * c - a * d];
  }
  return [re, im];
}

test.each([
  [1, 3, "float64", 1e-12],
  [2, 1, "float64", 1e-12],
  [7, 5, "float64", 1e-11],
  [26, 9, "float64", 1e-10],
  [12, 6, "float32", 1e-3],
])("order %d on %d lines in %s undoes the dense product", (order, lines, precision, tolerance) => {
  const [heap, size, ridge] = [new Heap(2 ** 22, precision), order * lines, 0.5];
  const [columns, right, units] = [heap.allocate(2 * size), heap.allocate(2 * size), heap.allocate(lines)];
  const truth = Array.from({ length: 2 * size }, (_, i) => wave(i + 999));
  for (let line = 0; line < lines; line++) {
    units[line] = 1 + line;
    for (let row = 0; row < order; row++) {
      const at = row * lines + line;
      [columns[at], columns[size + at]] = correlation(line, row).map((part) => part * units[line]);
      let [re, im] = [ridge * truth[at], ridge * truth[size + at]];
      for (let column = 0; column < order; column++) {
        const [[a, b], from] = [correlation(line, row - column), column * lines + line];
        [re, im] = [re + a * truth[from] - b * truth[size + from], im + a * truth[size + from] + b * truth[from]];
      }
      [right[at], right[size + at]] = [re, im];
    }
  }
  const solver = toeplitzSolver(heap, order, lines);
  solver.factor(columns, units, ridge);
  solver.solve(right);
  expect(Math.max(...truth.map((value, i) => Math.abs(right[i] - value)))).toBeLessThan(tolerance);
});
