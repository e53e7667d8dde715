// What the windows of a k-space hold outside their subspace is noise alone, however strong the signal.
// Some rows of the calibration matrix A are each predicted from its pivots. The rests ZA have the covariance Z(Ψ ⊗
// I)Zᴴ.
import { dot } from "@csalsa/core";
import { conjugated, factorized, gramOf, identity, inverseOf, productOf } from "./matrices.ts";
import { solveLower, traceOf, solveUpper, transposed, vector, type Vector } from "./matrices.ts";
import type { Subspace } from "./subspace.ts";

/**
 * Rows to predict, at a cost that grows as their cube. With 8 coils, 32 rows lose 1 dB of the 5 that whitening gains.
 */
const ROWS = { least: 64, each: 4 };

export interface NullSpace {
  /** For each coil, the columns of Z that belong to it, one after another. */
  readonly weights: readonly Vector[];
  /** conj(F), where F Fᴴ is the covariance that the rests were found to have. */
  readonly rests: readonly Vector[];
  /** How many independent values each rest has. */
  readonly count: number;
  /** The weights were fitted to the noise, whose σ² adds this many times σ² to their energy. */
  readonly fitted: number;
}

/** Nothing if the rests are too few, or exactly zero. */
export function nullSpaceOf({ rows, columns, pivots, taps }: Subspace): NullSpace | undefined {
  const [coils, count] = [rows.length / taps.length, rows[0].length / 2 - pivots.length];
  const free = [...rows.keys()].filter((i) => !pivots.includes(i) && rows[i].some((value) => value !== 0));
  const rank = Math.min(free.length, Math.max(ROWS.least, ROWS.each * coils), count >> 1);
  const chosen = Array.from({ length: rank }, (_, j) => free[Math.floor(((j + 0.5) * free.length) / rank)]);
  const factor = transposed(columns, rows.length);
  const explained = gramOf(chosen.map((i) => factor[i]));
  const covariance = gramOf(chosen.map((i) => rows[i])).map((row, j) =>
    row.map((all, k) => (all - explained[j][k]) / count),
  );
  const root = rank > 0 ? factorized(covariance) : undefined;
  if (!root) return undefined;
  const triangle = pivots.map((i) => factor[i]);
  const weights = Array.from({ length: coils }, () => vector(taps.length * rank));
  chosen.forEach((i, j) => {
    const put = (row: number, real: number, imaginary: number): void =>
      weights[Math.floor(row / taps.length)].set([real, imaginary], 2 * ((row % taps.length) * rank + j));
    const prediction = conjugated(factor[i]);
    solveUpper(triangle, prediction);
    pivots.forEach((pivot, k) => put(pivot, -prediction[2 * k], prediction[2 * k + 1]));
    put(i, 1, 0);
  });
  const fitted = inverseOf(triangle).reduce((sum, row) => sum + dot(row, row), 0);
  return { weights, rests: root.map(conjugated), count, fitted };
}

/**
 * The covariances of the coils that the noise in the rests should have under Ψ = L Lᴴ, and has. Both are whitened and
 * conjugated.
 */
function compared({ weights, rests }: NullSpace, factor: readonly Vector[]): Record<"expected" | "found", Vector[]> {
  const rank = rests.length;
  const white = productOf(transposed(factor, factor.length), weights);
  const columnsOf = (coil: Vector): Vector[] =>
    Array.from({ length: coil.length / (2 * rank) }, (_, tap) => coil.subarray(2 * rank * tap, 2 * rank * (tap + 1)));
  const columns = white.flatMap(columnsOf);
  const root = factorized(gramOf(transposed(columns, rank))) ?? identity(rank);
  for (const column of columns) solveLower(root, column);
  const expected = gramOf(white);
  for (const column of columns) solveUpper(root, column);
  productOf(columns, rests).forEach((seen, i) => columns[i].set(seen));
  return { expected, found: gramOf(white) };
}

/** The σ of white noise. */
export function noiseIn(space: NullSpace): number {
  const seen = traceOf(compared(space, identity(space.weights.length)).found) / space.rests.length;
  // Where the rests hold signal, the weights were not fitted to that much noise.
  return Math.sqrt(seen / (1 - Math.min(0.5, seen * space.fitted)));
}

/**
 * One step from L toward the factor of the most likely covariance: L·step, and the step. Nothing if the rests cannot
 * tell.
 */
export function likelierFactor(
  space: NullSpace,
  factor: readonly Vector[],
): Record<"next" | "step", Vector[]> | undefined {
  const { expected, found } = compared(space, factor);
  const [from, to] = [factorized(expected), factorized(found)];
  if (!from || !to) return undefined;
  const step = productOf(inverseOf(from), to).map(conjugated);
  return { next: productOf(factor, step), step };
}
