import { lengthOf, type Prox, requireNonNegative, type Values } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { type NormOptions, weightedNorm } from "../shared/norm.ts";

/**
 * weight·‖x‖₂.
 *
 * Its proximal map shortens the whole array by step·weight.
 */
export function l2({ weight = 1 }: NormOptions = {}): Prox {
  requireNonNegative("l2: weight", weight);
  return weightedNorm("l2", weight, { absolute: true }, (space, heap) => {
    const { dot, scale } = vectors(heap, lengthOf(space));
    const norm = (x: Values): number => Math.sqrt(dot(x, x));
    return {
      norm,
      dualNorm: norm,
      shrink(out, x, threshold) {
        const length = norm(x);
        scale(out, length > threshold ? 1 - threshold / length : 0, x);
      },
    };
  });
}
