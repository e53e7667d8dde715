// Coils differ in their noise, and share some of it. With its covariance Ψ = L Lᴴ, the coils L⁻¹y have white noise.
// Ψ is scaled to a mean variance of 1, so that they have the σ² that the given coils have on average.
import { type ArrayInput, dot, InputError, showShape, sizeOf, type Tensor, zeros } from "@csalsa/core";
import { readArray, requireFiniteValues } from "../model/measurement.ts";
import {
  entriesOf,
  factorized,
  gramOf,
  identity,
  inverseOf,
  productOf,
  traceOf,
  transposed,
  type Vector,
} from "./matrices.ts";
import { likelierFactor, noiseIn, type NullSpace } from "./null-space.ts";

export interface Whitening {
  /** The ratio of the largest deviation of a coil to the smallest, and the largest correlation of two. */
  readonly spread: number;
  readonly correlation: number;
  /** L⁻¹ times a complex tensor of [coils, ...]. */
  whiten(values: Tensor): Tensor;
  /** L times one. */
  colour(values: Tensor): Tensor;
}

/** No mixture of coils is trusted to have less than this share of the mean variance. */
const LEAST_VARIANCE = 1e-3;
/** An estimate is used if it would lower the noise's variance by this share, or 0.2 dB, beyond its own error. */
const LEAST_GAIN = 0.05;
/** The outer k-space is taken for noise if this share of its power, or more, is also in the centre's noise. */
const PURE = 0.85;
/** Toward the most likely covariance. Even where whitening gains 5 dB, they end within 0.6 dB of the true one. */
const MOST_STEPS = 8;
const PIECE = 512;

const meanVariance = (factor: readonly Vector[]): number =>
  factor.reduce((sum, row) => sum + dot(row, row), 0) / factor.length;
/** 1 − det(Ψ)^(1/coils) over the mean variance. */
const gainOf = (factor: readonly Vector[]): number =>
  1 - factor.reduce((product, row, i) => product * row[2 * i] ** (2 / factor.length), 1) / meanVariance(factor);

function rowsOf(matrix: Tensor): Vector[] {
  const indices = new Int32Array(matrix.shape[1]).map((_, i) => i);
  return Array.from({ length: matrix.shape[0] }, (_, row) => entriesOf(matrix, indices, row * indices.length));
}

/** Adds a complex multiple of `size` entries of one planar array to those of another. */
function addTimes(
  to: Float64Array,
  a: number,
  real: number,
  imaginary: number,
  from: Float64Array,
  b: number,
  size: number,
): void {
  for (let half = to.length / 2, end = a + size; a < end; a++, b++) {
    to[a] += real * from[b] - imaginary * from[half + b];
    to[half + a] += real * from[half + b] + imaginary * from[b];
  }
}

/** A lower triangular matrix times the first axis of a complex tensor, in pieces that stay in the cache. */
function mixed(rows: readonly Vector[], values: Tensor): Tensor {
  const [out, size] = [zeros(values), sizeOf(values.shape) / rows.length];
  for (let at = 0; at < size; at += PIECE) {
    for (let i = 0; i < rows.length; i++) {
      for (let j = 0; j <= i; j++) {
        addTimes(
          out.data,
          i * size + at,
          rows[i][2 * j],
          rows[i][2 * j + 1],
          values.data,
          j * size + at,
          Math.min(PIECE, size - at),
        );
      }
    }
  }
  return out;
}

/** The L of a covariance, at a mean variance of 1. Nothing if the matrix is no covariance. */
function factorOf(covariance: readonly Vector[]): Vector[] | undefined {
  const mean = traceOf(covariance) / covariance.length;
  // A coil that is switched off says nothing of its noise.
  const loaded = covariance.map((row, i) => row.with(2 * i, (row[2 * i] || mean) + LEAST_VARIANCE * mean));
  const level = traceOf(loaded) / loaded.length;
  return mean > 0 ? factorized(loaded.map((row) => row.map((value) => value / level))) : undefined;
}

function whiteningOf(factor: readonly Vector[]): Whitening {
  const [covariance, inverse] = [gramOf(factor), inverseOf(factor)];
  const deviations = covariance.map((row, i) => Math.sqrt(row[2 * i]));
  const correlations = covariance.flatMap((row, i) =>
    deviations.slice(0, i).map((other, j) => Math.hypot(row[2 * j], row[2 * j + 1]) / (deviations[i] * other)),
  );
  return {
    spread: Math.max(...deviations) / Math.min(...deviations),
    correlation: Math.max(0, ...correlations),
    whiten: (values) => mixed(inverse, values),
    colour: (values) => mixed(factor, values),
  };
}

function isHermitian(rows: readonly Vector[]): boolean {
  const slack = 1e-4 * Math.abs(traceOf(rows));
  return rows.every((row, i) =>
    rows.every((other, j) => Math.hypot(row[2 * j] - other[2 * i], row[2 * j + 1] + other[2 * i + 1]) <= slack),
  );
}

/** From a covariance E[n nᴴ], or from a scan of noise alone with the coils on its first or its last axis. */
export function givenWhitening(input: ArrayInput, coils: number): Whitening {
  const given = readArray("coilNoise", input);
  requireFiniteValues("coilNoise", given, "give a scan of noise alone, or the covariance of the coils");
  const [shape, count] = [given.shape.filter((size) => size > 1), sizeOf(given.shape) / coils];
  const first = shape[0] === coils || coils === 1;
  if (!(first || shape.at(-1) === coils) || count < coils) {
    throw new InputError(
      `coilNoise must be a covariance of [${coils}, ${coils}], or more samples of noise from each of the ${coils} ` +
        `coils, but is ${showShape(given.shape)}`,
    );
  }
  const matrix = zeros({ field: "complex", shape: first ? [coils, count] : [count, coils] });
  matrix.data.set(given.data);
  const rows = first ? rowsOf(matrix) : transposed(rowsOf(matrix), coils);
  const covariance = count > coils ? gramOf(rows) : isHermitian(rows) ? rows : undefined;
  const factor = covariance && factorOf(covariance);
  if (factor) return whiteningOf(factor);
  throw new InputError(
    count > coils
      ? "coilNoise is all zero; give a scan of noise alone, or leave it out"
      : "coilNoise is square, but not Hermitian and positive definite; give the covariance E[n nᴴ], or a scan of noise",
  );
}

/** The factor of the most likely covariance, after at most so many steps. Those that gain less only follow chance. */
function likeliest(space: NullSpace, most: number): Vector[] | undefined {
  const coils = space.weights.length;
  if (space.rests.length < 2 * coils) return undefined;
  let factor = identity(coils);
  for (let steps = 0; steps < most; steps++) {
    const found = likelierFactor(space, factor);
    if (!found) return undefined;
    factor = found.next;
    if (gainOf(found.step) < coils / space.count / 8) break;
  }
  return factor;
}

/**
 * From the outermost samples, as [coils, count]. If those still hold signal, that is corrected in the null space of the
 * centre, which `nullSpace` gives under any whitening. Nothing if the noise is about white.
 */
export function estimatedWhitening(
  outer: Tensor,
  nullSpace: (whitening?: Whitening) => NullSpace | undefined,
): Whitening | undefined {
  const [coils, count] = outer.shape;
  const ofOuter = factorOf(gramOf(rowsOf(outer)));
  // By chance, so many samples of white noise seem to gain about coils/samples.
  const gains = (factor: Vector[], samples: number): boolean => gainOf(factor) > LEAST_GAIN + (2 * coils) / samples;
  const plain = ofOuter && gains(ofOuter, count) ? nullSpace() : undefined;
  if (!ofOuter || !plain) return undefined;
  const first = likeliest(plain, 1);
  if (first && gainOf(first) < coils / plain.count / 2) return undefined;

  // A noisy coil hides in the subspace of the plain samples, but not in that of roughly whitened ones.
  const rough = whiteningOf(ofOuter);
  const space = nullSpace(rough);
  if (!space) return undefined;
  if (noiseIn(space) ** 2 >= (PURE * dot(outer.data, outer.data)) / (coils * count)) return rough;
  const correction = likeliest(space, MOST_STEPS);
  const factor = correction && factorOf(gramOf(productOf(ofOuter, correction)));
  return factor && gains(factor, space.count) ? whiteningOf(factor) : undefined;
}
