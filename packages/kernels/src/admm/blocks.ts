import { admmKernels } from "../generated/admm.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";

/** out = Tx, or Tᴴx, for a matrix T at each of `count` coefficients. T has the shape [order, order, count]. */
export function blockMultiplier(
  heap: Heap,
  order: number,
  count: number,
  complex: boolean,
): (out: Values, x: Values, matrices: Values, adjoint: boolean) => void {
  const run = task(heap, admmKernels, "blockProduct", count, order);
  return (out, x, matrices, adjoint) =>
    void run(out.byteOffset, x.byteOffset, matrices.byteOffset, order, count, Number(complex), Number(adjoint));
}
