import {
  defineProx,
  lengthOf,
  type Prox,
  requireInteger,
  requireNonNegative,
  resolveAxes,
  sizeOf,
  stridesOf,
  TRUSTED,
} from "@csalsa/core";
import { chambolle, differences, groups } from "@csalsa/kernels";
import { weightedName } from "../shared/parameters.ts";
import { temporary } from "../shared/temporary.ts";

export interface TotalVariationOptions {
  /** Default: 1. */
  readonly weight?: number;
  /** Steps of Chambolle's iteration in each call. Default: 10. */
  readonly iterations?: number;
  /** Whether the differences at a point share one square root, or each counts alone. Default: true. */
  readonly isotropic?: boolean;
  /** The axes to take differences along. Axes before the first of them are channels. Default: all. */
  readonly axes?: readonly number[];
  /** Whether each call of a run goes on from the dual field of the one before. Default: true. */
  readonly warmStart?: boolean;
}

/** Just under 2/‖∇‖² for two axes; ‖∇‖² grows in proportion to their number. */
const STEP_FOR_TWO_AXES = 0.249;

/**
 * weight·Σ‖∇x‖, with forward differences that are zero at the last index. Real and imaginary parts share one square
 * root, and so do channels if it is isotropic.
 *
 * Its proximal map is approximate, by Chambolle's iteration. `term(l21(), gradient(space))` is the same function with
 * no inner iterations.
 */
export function totalVariation(options: TotalVariationOptions = {}): Prox {
  const { weight = 1, iterations = 10, isotropic = true, warmStart = true } = options;
  requireNonNegative("totalVariation: weight", weight);
  requireInteger("totalVariation: iterations", iterations, 1);
  const chosen = options.axes && [...options.axes];
  return defineProx({
    [TRUSTED]: true,
    name: weightedName(weight, isotropic ? "totalVariation" : "anisotropic totalVariation"),
    structure: { norm: true, approximate: true },
    prepare(space, { heap }) {
      const shape = space.shape.length > 0 ? space.shape : [1];
      const axes = resolveAxes("totalVariation", shape, chosen);
      const directions = axes.map((axis) => ({ stride: stridesOf(shape)[axis], length: shape[axis], weight: 1 }));
      const [length, width] = [lengthOf(space), shape[shape.length - 1]];
      const points = sizeOf(shape.slice(isotropic ? axes[0] : 0));
      const iteration = chambolle(heap, [length / points, points / width, width], directions, isotropic);
      const dualStep = (2 * STEP_FOR_TWO_AXES) / axes.length;

      const gradient = differences(heap, sizeOf(shape), directions, false).forward;
      const withStacked = temporary(heap, axes.length * length);
      const count = isotropic ? points : axes.length * points;
      const norms = groups(heap, (axes.length * length) / count, count);
      return {
        prox(x, step, out) {
          const strength = step * weight;
          if (strength === 0) return out.set(x);
          if (!warmStart) iteration.reset();
          for (let i = 0; i < iterations; i++) {
            iteration.primal(out, x, strength);
            iteration.dual(out, dualStep / strength);
          }
          iteration.primal(out, x, strength);
        },
        value: (x) =>
          withStacked((stacked) => {
            gradient(x, stacked);
            return weight * norms.sum(stacked);
          }),
      };
    },
  });
}
