import { defineProx, lengthOf, type Prox, requireInteger, requirePositive, TRUSTED } from "@csalsa/core";
import { squaredDistance, vectors } from "@csalsa/kernels";
import { groupsOf } from "../shared/norm.ts";
import { weightedName } from "../shared/parameters.ts";
import { indicate } from "../shared/rounding.ts";
import { temporary } from "../shared/temporary.ts";

export interface HuberOptions {
  /** Above zero. Default: 1. */
  readonly weight?: number;
  /** The size at which the parabola turns into a line. Default: 1. */
  readonly delta?: number;
  /** As in `l21`; 1 gives the Huber form of total variation when applied to a gradient. Default: 0. */
  readonly groupAxes?: number;
}

/**
 * weight·Σ h(|xᵢ|), where h(r) is r²/2 up to δ and δ·(r − δ/2) beyond.
 *
 * With t = step·weight, its proximal map is (x + t·soft(x, δ + tδ))/(1 + t).
 */
export function huber({ weight = 1, delta = 1, groupAxes = 0 }: HuberOptions = {}): Prox {
  requirePositive("huber: weight", weight);
  requirePositive("huber: delta", delta);
  requireInteger("huber: groupAxes", groupAxes, 0);
  return defineProx({
    [TRUSTED]: true,
    name: weightedName(weight, "huber"),
    structure: { absolute: true },
    prepare(space, { heap }) {
      const length = lengthOf(space);
      const [{ shrink, sum, maximum }, { combine, dot }] = [groupsOf(heap, space, groupAxes), vectors(heap, length)];
      const [distance, withExcess] = [squaredDistance(heap, length), temporary(heap, length)];
      return {
        prox(x, step, out) {
          const t = step * weight;
          shrink(out, x, delta * (1 + t));
          combine(out, 1 / (1 + t), x, t / (1 + t), out);
        },
        value: (x) =>
          withExcess((excess) => {
            shrink(excess, x, delta);
            return weight * (delta * sum(excess) + distance(x, excess) / 2);
          }),
        conjugate: (p) => indicate(heap.precision, maximum(p), weight * delta) + dot(p, p) / (2 * weight),
      };
    },
  });
}
