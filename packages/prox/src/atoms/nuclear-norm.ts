import {
  describeSpace,
  InputError,
  planesOf,
  type Prox,
  requireInteger,
  requireNonNegative,
  sizeOf,
  type Space,
  type Values,
} from "@csalsa/core";
import { type UnitNorm, weightedNorm } from "../shared/norm.ts";
import { filterRow, orthogonalize } from "../shared/singular-values.ts";

export interface NuclearNormOptions {
  /** Default: 1. */
  readonly weight?: number;
  /** This many first axes number the rows of the matrix, and the others its columns. Default: 1. */
  readonly rowAxes?: number;
}

/** Works on the matrix or its transpose, whichever has fewer rows. */
function sumOfSingularValues(space: Space, rowAxes: number): UnitNorm {
  const [height, width] = [sizeOf(space.shape.slice(0, rowAxes)), sizeOf(space.shape.slice(rowAxes))];
  const [count, size, across, along] = height <= width ? [height, width, width, 1] : [width, height, 1, width];
  const newRow = (): Float64Array => new Float64Array(planesOf(space) * size);
  const [rows, row, filtered] = [Array.from({ length: count }, newRow), newRow(), newRow()];
  const offsets = Int32Array.from(row, (_, j) => (j < size ? j * along : count * size + (j - size) * along));
  const read = (x: Values, i: number, into: Float64Array): void => {
    for (let j = 0; j < into.length; j++) into[j] = x[i * across + offsets[j]];
  };
  const singularValues = (x: Values): number[] => {
    rows.forEach((into, i) => read(x, i, into));
    return orthogonalize(rows, size);
  };
  return {
    norm: (x) => singularValues(x).reduce((total, value) => total + value),
    dualNorm: (p) => Math.max(...singularValues(p)),
    shrink(out, x, threshold) {
      const gains = singularValues(x).map((value) => (value <= threshold ? 0 : (1 - threshold / value) / value ** 2));
      for (let i = 0; i < count; i++) {
        read(x, i, row);
        filterRow(filtered, row, rows, gains, size);
        for (let j = 0; j < filtered.length; j++) out[i * across + offsets[j]] = filtered[j];
      }
    },
  };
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
