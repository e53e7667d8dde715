import { coilsKernels } from "./generated/coils.ts";
import type { Heap, Values } from "./heap.ts";
import { task } from "./task.ts";

/** A real or complex image of `size` pixels times each of some complex maps, and the adjoint. */
export function coilProducts(
  heap: Heap,
  size: number,
  maps: Values,
): Record<"forward" | "adjoint", (input: Values, out: Values) => void> {
  const [coils, plane] = [maps.length / size / 2, size * heap.bytesPerValue];
  const spread = task(heap, coilsKernels, "spread", size, Math.min(coils, 16));
  const collect = task(heap, coilsKernels, "collect", size, Math.min(coils, 16));
  return {
    forward: (x, out) => void spread(out.byteOffset, x.byteOffset, maps.byteOffset, plane, coils, x.length / size - 1),
    adjoint: (y, out) =>
      void collect(out.byteOffset, y.byteOffset, maps.byteOffset, plane, coils, out.length / size - 1),
  };
}

/**
 * For complex rows of one length, with each real part next to its imaginary part: the products Σ rows[i]·conj(rows[j])
 * for the first `count` i. The heap must be of float64, and the next call overwrites the result.
 */
export function rowProducts(heap: Heap, rows: readonly Float64Array[]): (j: number, count: number) => Values {
  const length = rows[0]?.length ?? 0;
  const [all, out] = [heap.allocate(rows.length * length), heap.allocate(2 * rows.length)];
  rows.forEach((row, i) => all.set(row, i * length));
  const { inners } = heap.kernels(coilsKernels);
  return (j, count) => {
    inners(0, count, 0, 0, out.byteOffset, all.byteOffset, all.byteOffset + 8 * j * length, length / 2);
    return out;
  };
}
