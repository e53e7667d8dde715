import { type Prox, requireNonNegative } from "@csalsa/core";
import { magnitudesOf } from "../shared/magnitudes.ts";
import { groupsOf, type NormOptions, weightedNorm } from "../shared/norm.ts";

/**
 * weight·max|xᵢ|.
 *
 * Its proximal map clips the largest entries to one level, so that they lose step·weight between them.
 */
export function lInfinity({ weight = 1 }: NormOptions = {}): Prox {
  requireNonNegative("lInfinity: weight", weight);
  return weightedNorm("lInfinity", weight, { absolute: true }, (space, heap) => {
    const [{ sum, maximum }, { clip, level }] = [groupsOf(heap, space), magnitudesOf(space)];
    return { shrink: (out, x, threshold) => clip(out, x, level(x, threshold)), norm: maximum, dualNorm: sum };
  });
}
