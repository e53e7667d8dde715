import { describeSpace, InputError, type Prox, requireNonNegative, sizeOf, type Values } from "@csalsa/core";
import { diagonalize } from "../shared/eigen.ts";
import { type NormOptions, type UnitNorm, weightedNorm } from "../shared/norm.ts";

/** For `count` symmetric n × n matrices, stored as upper triangles with √2 on the entries off the diagonal. */
function sumOfEigenvalues(n: number, count: number): UnitNorm {
  const [matrix, vectors] = [new Float64Array(n * n), new Float64Array(n * n)];
  function decompose(x: Values, at: number, into?: Float64Array): void {
    for (let a = 0; a < n; a++) {
      for (let b = a; b < n; b++, at += count) {
        matrix[a * n + b] = matrix[b * n + a] = a === b ? x[at] : Math.SQRT1_2 * x[at];
      }
    }
    diagonalize(matrix, n, into);
  }
  function overSingularValues(x: Values, join: (total: number, value: number) => number): number {
    let total = 0;
    for (let i = 0; i < count; i++) {
      decompose(x, i);
      for (let k = 0; k < n; k++) total = join(total, Math.abs(matrix[k * n + k]));
    }
    return total;
  }
  return {
    norm: (x) => overSingularValues(x, (total, value) => total + value),
    dualNorm: (p) => overSingularValues(p, Math.max),
    shrink(out, x, threshold) {
      for (let i = 0; i < count; i++) {
        decompose(x, i, vectors);
        for (let k = 0; k < n * n; k += n + 1) matrix[k] -= Math.max(-threshold, Math.min(matrix[k], threshold));
        for (let a = 0, at = i; a < n; a++) {
          for (let b = a; b < n; b++, at += count) {
            let entry = 0;
            for (let k = 0; k < n; k++) entry += matrix[k * n + k] * vectors[k * n + a] * vectors[k * n + b];
            out[at] = a === b ? entry : Math.SQRT2 * entry;
          }
        }
      }
    },
  };
}

/**
 * weight·Σ|λₖ|, over the eigenvalues of the symmetric matrix at each point of the result of `secondDifferences` or
 * `symmetrizedGradient`: the Schatten norm of order 1. That of order 2 is `l21`.
 *
 * Its proximal map is the soft threshold of the eigenvalues.
 */
export function hessianSchatten({ weight = 1 }: NormOptions = {}): Prox {
  requireNonNegative("hessianSchatten: weight", weight);
  return weightedNorm("hessianSchatten", weight, {}, (space) => {
    const [entries, ...points] = space.shape;
    const n = (Math.sqrt(8 * entries + 1) - 1) / 2;
    if (Number.isInteger(n) && space.field === "real") return sumOfEigenvalues(n, sizeOf(points));
    throw new InputError(
      `hessianSchatten needs real symmetric matrices, with 1, 3, 6 or 10 entries on the first axis, but got ` +
        `${describeSpace(space)}; apply it to secondDifferences of a real array, or use l21`,
    );
  });
}
