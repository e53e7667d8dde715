import { defineProx, lengthOf, type Prox, requirePositive, TRUSTED, type Values } from "@csalsa/core";
import { requireRealSpace } from "../shared/parameters.ts";
import { indicate } from "../shared/rounding.ts";
import { waterLevel } from "../shared/water-level.ts";

export interface SimplexOptions {
  /** What the entries add up to, above zero. Default: 1. */
  readonly total?: number;
}

function largest(x: Values): number {
  let most = -Infinity;
  for (let i = 0; i < x.length; i++) most = Math.max(most, x[i]);
  return most;
}

/**
 * The indicator of xᵢ ≥ 0 with Σxᵢ = total, for real x.
 *
 * Its proximal map is max(x − θ, 0) at the level θ that meets the total, whatever the step.
 */
export function simplex({ total = 1 }: SimplexOptions = {}): Prox {
  requirePositive("simplex: total", total);
  return defineProx({
    [TRUSTED]: true,
    name: "simplex",
    indicator: true,
    prepare(space, { heap }) {
      requireRealSpace("simplex", space);
      const candidates = new Float64Array(lengthOf(space));
      return {
        prox(x, _, out) {
          // Measured from the top, the entries that stay are no larger than the total, so nothing cancels.
          const top = largest(x);
          for (let i = 0; i < x.length; i++) candidates[i] = x[i] - top;
          const level = waterLevel(candidates, total);
          for (let i = 0; i < x.length; i++) out[i] = Math.max(x[i] - top - level, 0);
        },
        value(x) {
          let [sum, least] = [0, 0];
          for (let i = 0; i < x.length; i++) {
            sum += x[i];
            least = Math.min(least, x[i]);
          }
          return indicate(heap.precision, Math.max(Math.abs(sum - total), -least), 0, total);
        },
        conjugate: (p) => total * largest(p),
      };
    },
  });
}
