import { defineProx, lengthOf, type Prox, requireNonNegative, TRUSTED } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { groupsOf } from "../shared/norm.ts";
import { temporary } from "../shared/temporary.ts";
import { l1 } from "./l1.ts";

export interface ElasticNetOptions {
  /** Default: 1. */
  readonly l1Weight?: number;
  /** Default: 1. */
  readonly l2Weight?: number;
}

/**
 * l1Weight·‖x‖₁ + ½·l2Weight·‖x‖₂².
 *
 * Its proximal map is the soft threshold, divided by 1 + step·l2Weight.
 */
export function elasticNet({ l1Weight = 1, l2Weight = 1 }: ElasticNetOptions = {}): Prox {
  requireNonNegative("elasticNet: l1Weight", l1Weight);
  requireNonNegative("elasticNet: l2Weight", l2Weight);
  if (l2Weight === 0) return l1({ weight: l1Weight });
  return defineProx({
    [TRUSTED]: true,
    name: "elasticNet",
    structure: { absolute: true },
    prepare(space, { heap }) {
      const [{ shrink, sum }, { scale, dot }] = [groupsOf(heap, space), vectors(heap, lengthOf(space))];
      const withExcess = temporary(heap, lengthOf(space));
      return {
        prox(x, step, out) {
          shrink(out, x, step * l1Weight);
          scale(out, 1 / (1 + step * l2Weight), out);
        },
        value: (x) => l1Weight * sum(x) + (l2Weight * dot(x, x)) / 2,
        conjugate: (p) =>
          withExcess((excess) => {
            shrink(excess, p, l1Weight);
            return dot(excess, excess) / (2 * l2Weight);
          }),
      };
    },
  });
}
