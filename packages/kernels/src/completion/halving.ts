import { completionKernels } from "../generated/completion.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";

/** Between a periodic grid and one with ⌈n/2⌉ entries along an axis. Each direction is the other's adjoint. */
export interface Halving {
  /** Sums under the hats [½, 1, ½]. */
  restrict(fine: Values, coarse: Values): void;
  /** Linear interpolation, which replaces `fine` or is added to it. */
  prolong(coarse: Values, fine: Values, adding: boolean): void;
}

/** For arrays of shape [lines, length, width], halved along `length`. */
export function halving(heap: Heap, lines: number, length: number, width: number): Halving {
  if (width === 1) {
    const restrict = task(heap, completionKernels, "restrictLines", lines, length);
    const prolong = task(heap, completionKernels, "prolongLines", lines, length);
    return {
      restrict: (fine, coarse) => void restrict(coarse.byteOffset, fine.byteOffset, length),
      prolong: (coarse, fine, adding) => void prolong(fine.byteOffset, coarse.byteOffset, length, adding),
    };
  }
  const restrict = task(heap, completionKernels, "restrictRows", lines * Math.ceil(length / 2), width);
  const prolong = task(heap, completionKernels, "prolongRows", lines * length, width);
  return {
    restrict: (fine, coarse) => void restrict(coarse.byteOffset, fine.byteOffset, length, width),
    prolong: (coarse, fine, adding) => void prolong(fine.byteOffset, coarse.byteOffset, length, width, adding),
  };
}
