import { type Prox, requireNonNegative, type Tensor } from "@csalsa/core";
import { groupsOf, sumOfGroups, weightedNorm } from "../shared/norm.ts";
import { nonNegativeTensor, requireShapeOf } from "../shared/parameters.ts";

export interface L1Options {
  /** Default: 1. */
  readonly weight?: number;
  /** A factor for each entry, zero or more, in the shape of x. Default: ones. */
  readonly weights?: Tensor<"real">;
}

/**
 * weight·Σ weightsᵢ·|xᵢ|.
 *
 * Its proximal map is the soft threshold, under which complex entries keep their phase.
 */
export function l1({ weight = 1, weights }: L1Options = {}): Prox {
  requireNonNegative("l1: weight", weight);
  const factors = weights && nonNegativeTensor("l1: weights", weights);
  const structure = factors ? { absolute: true } : { groupNorm: { weight, groupAxes: 0 } };
  return weightedNorm(factors ? "weighted l1" : "l1", weight, structure, (space, heap) => {
    if (factors) requireShapeOf("l1: weights", factors, space);
    return sumOfGroups(groupsOf(heap, space, 0, factors && heap.copyOf(factors.data)));
  });
}
