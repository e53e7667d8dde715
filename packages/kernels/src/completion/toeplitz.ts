// Many Hermitian Toeplitz systems side by side, by the formula of Gohberg and Semencul:
//
//     T⁻¹ = L(a)L(a)ᴴ − L(b)L(b)ᴴ,
//
// where L is lower triangular Toeplitz, and so a convolution. A solve takes six FFTs of twice the order.
import { fastSize } from "../fft/sizes.ts";
import { complexFft } from "../fft/transforms.ts";
import { completionKernels } from "../generated/completion.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";
import { multiplier, vectors } from "../vectors.ts";

/** Its arrays are complex, of shape [order, lines]. */
export interface ToeplitzSolver {
  /** Takes the first column of each matrix, times the line's entry of `units`. `ridge` is added to the diagonals. */
  factor(columns: Values, units: Values, ridge: number): void;
  /** Replaces the right sides by the solutions. */
  solve(values: Values): void;
}

export function toeplitzSolver(heap: Heap, order: number, lines: number): ToeplitzSolver {
  const length = fastSize(2 * order - 1);
  const [size, used] = [length * lines, order * lines];
  const { forward, inverse } = complexFft(heap, [length, lines], [0]);
  const [a, b] = [heap.allocate(2 * size), heap.allocate(2 * size)];
  const [firstScratch, secondScratch] = [heap.scratch(2 * size), heap.scratch(2 * size)];
  const [multiply, { combine }] = [multiplier(heap, size), vectors(heap, 2 * size)];
  const room = heap.perThread(32 * order);
  const predictors = task(heap, completionKernels, "predictors", lines, order * order);
  const truncated = (values: Values): Values => values.fill(0, used, size).fill(0, size + used);

  /** From the spectrum of r to that of L(taps)L(taps)ᴴr. */
  function filter(out: Values, spectrum: Values, taps: Values): void {
    multiply(out, spectrum, taps, true);
    inverse(out, out);
    forward(truncated(out), out);
    multiply(out, out, taps);
  }

  return {
    factor(columns, units, ridge) {
      const outputs = [a.fill(0).byteOffset, b.fill(0).byteOffset, a.byteLength / 2] as const;
      const inputs = [columns.byteOffset, units.byteOffset, order, lines] as const;
      predictors(room.start, room.stride, ...inputs, ridge, Math.sqrt(length), ...outputs);
      forward(a, a);
      forward(b, b);
    },
    solve(values) {
      const [first, second] = [firstScratch.take(), secondScratch.take()];
      first.set(values.subarray(0, used));
      first.set(values.subarray(used), size);
      forward(truncated(first), first);
      filter(second, first, b);
      filter(first, first, a);
      combine(first, 1, first, -1, second);
      inverse(first, first);
      values.set(first.subarray(0, used));
      values.set(first.subarray(size, size + used), used);
      secondScratch.release();
      firstScratch.release();
    },
  };
}
