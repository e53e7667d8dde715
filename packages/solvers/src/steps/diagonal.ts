import type { Values } from "@csalsa/core";
import { type Diagonal, type Heap, vectors } from "@csalsa/kernels";

/** Σ weightⱼ·eigenvaluesⱼ. It is taken and released like a scratch array. */
export interface WeightedDiagonal {
  take(weights: readonly number[]): Diagonal;
  release(): void;
}

/** Each of `eigenvalues` is an array, or one number for all. */
export function weightedDiagonal(
  heap: Heap,
  size: number,
  eigenvalues: readonly (Values | number)[],
): WeightedDiagonal {
  const arrays = eigenvalues.filter((each) => typeof each !== "number");
  const diagonal = { entries: arrays[0] ?? heap.allocate(size), scale: 1, shift: 0 };
  const [scratch, { combine }] = [heap.scratch(arrays.length > 1 ? size : 0), vectors(heap, size)];
  return {
    take(weights) {
      const total = scratch.take();
      let found = 0;
      diagonal.shift = 0;
      for (let j = 0; j < eigenvalues.length; j++) {
        const own = eigenvalues[j];
        if (typeof own === "number") {
          diagonal.shift += weights[j] * own;
          continue;
        }
        if (found++ > 0) combine(total, diagonal.scale, diagonal.entries, weights[j], own);
        diagonal.entries = found > 1 ? total : own;
        diagonal.scale = found > 1 ? 1 : weights[j];
      }
      return diagonal;
    },
    release: scratch.release,
  };
}
