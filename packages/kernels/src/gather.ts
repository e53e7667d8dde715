import { gatherKernels } from "./generated/gather.ts";
import type { Heap, Values } from "./heap.ts";
import { task } from "./task.ts";

export interface Gatherer {
  forward(x: Values, out: Values): void;
  adjoint(y: Values, out: Values): void;
  /** Adds the adjoint's result to `out`. */
  addAdjoint(y: Values, out: Values): void;
  /** Zeroes the entries that `forward` takes. */
  clear(x: Values): void;
}

/** out[i] = x[indices[i]] on each plane of `size` values, and its adjoint. `distinct` says that no index repeats. */
export function gatherer(heap: Heap, indices: Int32Array, size: number, distinct: boolean): Gatherer {
  const places = heap.copyOfIndices(indices);
  const table = places.byteOffset;
  const gather = task(heap, gatherKernels, "gather", indices.length);
  const scatter = distinct
    ? task(heap, gatherKernels, "scatter", indices.length)
    : (out: number, y: number): void => heap.kernels(gatherKernels).scatter(0, indices.length, 0, 0, out, y, table);
  const [whole, picked] = [size * heap.bytesPerValue, indices.length * heap.bytesPerValue];
  function addAdjoint(y: Values, out: Values): void {
    for (let plane = 0; plane * size < out.length; plane++) {
      scatter(out.byteOffset + plane * whole, y.byteOffset + plane * picked, table);
    }
  }
  return {
    forward(x, out) {
      for (let plane = 0; plane * size < x.length; plane++) {
        gather(out.byteOffset + plane * picked, x.byteOffset + plane * whole, table);
      }
    },
    adjoint: (y, out) => addAdjoint(y, out.fill(0)),
    addAdjoint,
    clear(x) {
      for (let at = 0; at < x.length; at += size) for (let i = 0; i < places.length; i++) x[at + places[i]] = 0;
    },
  };
}
