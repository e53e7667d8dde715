import { defineProx, finiteTensor, type Prox, requireNonNegative, type Tensor, TRUSTED } from "@csalsa/core";
import { centered } from "../shared/centered.ts";
import { weightedName } from "../shared/parameters.ts";

export interface SquaredL2Options {
  /** Default: 1. */
  readonly weight?: number;
  /** Default: zero. */
  readonly center?: Tensor;
}

/**
 * ½·weight·‖x − center‖₂².
 *
 * Its proximal map is center + (x − center)/(1 + step·weight).
 */
export function squaredL2(options: SquaredL2Options = {}): Prox {
  const { weight = 1 } = options;
  requireNonNegative("squaredL2: weight", weight);
  const center = options.center && finiteTensor("squaredL2: center", options.center);
  return defineProx({
    [TRUSTED]: true,
    name: weightedName(weight, "squaredL2"),
    structure: { quadratic: { center, weight } },
    prepare(space, { heap }) {
      const about = centered(heap, space, center);
      return {
        prox: (x, step, out) => about.contract(out, x, 1 / (1 + step * weight)),
        value: (x) => 0.5 * weight * about.squaredDistance(x),
        conjugate(p) {
          const squares = about.squaredNorm(p);
          return squares === 0 ? 0 : about.dotCenter(p) + squares / (2 * weight);
        },
      };
    },
  });
}
