import { type Prox, requireInteger, requireNonNegative } from "@csalsa/core";
import { groupsOf, sumOfGroups, weightedNorm } from "../shared/norm.ts";

export interface L21Options {
  /** Default: 1. */
  readonly weight?: number;
  /** A group runs over this many first axes, and over real and imaginary parts. 0 gives ℓ1. Default: 1. */
  readonly groupAxes?: number;
}

/**
 * weight·Σ‖group‖₂. Of a gradient, it is the isotropic total variation.
 *
 * Its proximal map shortens each group by step·weight.
 */
export function l21({ weight = 1, groupAxes = 1 }: L21Options = {}): Prox {
  requireNonNegative("l21: weight", weight);
  requireInteger("l21: groupAxes", groupAxes, 0);
  const groupNorm = { weight, groupAxes };
  return weightedNorm("l21", weight, { groupNorm }, (space, heap) => sumOfGroups(groupsOf(heap, space, groupAxes)));
}
