import {
  defineProx,
  describeSpace,
  finiteTensor,
  InputError,
  lengthOf,
  type LinearOp,
  planesOf,
  productOf,
  type Prox,
  requireNonNegative,
  requirePositive,
  sameShape,
  sizeOf,
  type Tensor,
  TRUSTED,
} from "@csalsa/core";
import { dct, groupFilter } from "@csalsa/kernels";
import { weightedName } from "../shared/parameters.ts";

export interface CollaborativeFilterOptions {
  /** The filter removes noise of σ = √(step·weight). Default: 1. */
  readonly weight?: number;
  /** Coefficients up to this many σ become zero. Default: 2.7. */
  readonly threshold?: number;
  /** An estimate of the clean picture. Its coefficients p give the gains p²/(p² + σ²), in place of the threshold. */
  readonly pilot?: Tensor;
}

/**
 * BM3D's filter in the place of a proximal map. It shrinks the coefficients of each of the `patchGroups`, and gives each
 * pixel the mean of the patches over it, weighted by the inverse of the noise that their groups keep. Leading axes are
 * channels, which a DCT decorrelates first. It has no value, and counts as not convex.
 */
export function collaborativeFilter(groups: LinearOp, options: CollaborativeFilterOptions = {}): Prox {
  const { factors, scale, domain } = productOf(groups);
  const matches = factors.length === 1 && scale === 1 && !factors[0].adjoint && factors[0].atom.matches;
  if (!matches) throw new InputError(`collaborativeFilter takes the result of patchGroups, but got ${groups}`);
  const { weight = 1, threshold = 2.7 } = options;
  requireNonNegative("collaborativeFilter: weight", weight);
  requirePositive("collaborativeFilter: threshold", threshold);
  const pilot = options.pilot && finiteTensor("collaborativeFilter: pilot", options.pilot);
  if (pilot && (pilot.field !== domain.field || !sameShape(pilot.shape, domain.shape))) {
    throw new InputError(
      `collaborativeFilter: the pilot must be ${describeSpace(domain)}, not ${describeSpace(pilot)}`,
    );
  }
  return defineProx({
    [TRUSTED]: true,
    name: weightedName(weight, "collaborativeFilter"),
    convex: false,
    structure: { space: domain },
    prepare(space, { heap }) {
      const [channels, pixels] = [sizeOf(space.shape.slice(0, -2)), sizeOf(space.shape.slice(-2))];
      const filter = groupFilter(heap, matches(heap.threads), space.field === "complex");
      // Of red, green and blue it makes their sum and the two opponent colours.
      const colours = channels > 1 ? dct(heap, [planesOf(space), channels, pixels], [1]) : undefined;
      const scratch = heap.scratch(colours ? lengthOf(space) : 0);
      const judged = pilot && heap.copyOf(pilot.data);
      if (judged) colours?.forward(judged, judged);
      return {
        prox(x, step, out) {
          const level = Math.sqrt(step * weight) * (pilot ? 1 : threshold);
          if (level === 0) return out.set(x);
          if (!colours) return filter(out, x, level, judged);
          const opponents = scratch.take();
          colours.forward(x, opponents);
          filter(out, opponents, level, judged);
          colours.inverse(out, out);
          scratch.release();
        },
      };
    },
  });
}
