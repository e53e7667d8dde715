import { defineProx, type Prox, requirePositive, TRUSTED } from "@csalsa/core";
import { countModel, type CountOptions } from "../shared/counts.ts";
import { weightedName } from "../shared/parameters.ts";
import { indicate } from "../shared/rounding.ts";

export interface PoissonOptions extends CountOptions {
  /** Above zero. Default: 1. */
  readonly weight?: number;
}

/**
 * weight·Σ m − y + y·log(y/m): the negative log-likelihood of counts y with means m = x + background ≥ 0, less its
 * least value.
 *
 * Its proximal map is the root of a quadratic in each entry.
 */
export function poisson(options: PoissonOptions): Prox {
  const model = countModel("poisson", options);
  const { weight = 1 } = options;
  requirePositive("poisson: weight", weight);
  return defineProx({
    [TRUSTED]: true,
    name: weightedName(weight, "poisson"),
    structure: { anchor: model.likeliest },
    prepare(_, { heap }) {
      const { shrink, divergence, domain } = model.prepare(heap);
      const conjugateAt = (slope: number, count: number): number =>
        count === 0 ? indicate(heap.precision, slope, 1) : -count * Math.log1p(-Math.min(slope, 1));
      return {
        prox: (x, step, out) => shrink(out, x, step * weight),
        value: (x) => domain(x) + weight * divergence(x),
        conjugate(p) {
          let total = 0;
          for (let i = 0; i < p.length; i++) {
            total += weight * conjugateAt(p[i] / weight, model.counts.data[i]) - p[i] * model.background[i];
          }
          return total;
        },
      };
    },
  });
}
