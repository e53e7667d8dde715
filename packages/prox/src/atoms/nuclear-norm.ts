import { describeSpace, InputError, type Prox, requireInteger, requireNonNegative } from "@csalsa/core";
import { weightedNorm } from "../shared/norm.ts";
import { sumOfSingularValues } from "../shared/singular-values.ts";

export interface NuclearNormOptions {
  /** Default: 1. */
  readonly weight?: number;
  /** This many first axes number the rows of the matrix, and the others its columns. Default: 1. */
  readonly rowAxes?: number;
}

/**
 * weight·Σσₖ, over the singular values of x as a matrix. It favours low rank, as between the frames of a film.
 *
 * Its proximal map is the soft threshold of the singular values.
 */
export function nuclearNorm({ weight = 1, rowAxes = 1 }: NuclearNormOptions = {}): Prox {
  requireNonNegative("nuclearNorm: weight", weight);
  requireInteger("nuclearNorm: rowAxes", rowAxes, 1);
  return weightedNorm("nuclearNorm", weight, {}, (space) => {
    if (rowAxes < space.shape.length) return sumOfSingularValues(space, rowAxes);
    throw new InputError(
      `nuclearNorm: rowAxes is ${rowAxes}, which leaves no axis of ${describeSpace(space)} for the columns`,
    );
  });
}
