import { indexMap, type Shape, sizeOf, type Tensor, wrap } from "@csalsa/core";
import type { NoiseEstimate } from "./level.ts";
import { median } from "./median.ts";

/** The share of the samples, furthest from the centre, in which noise is taken to outweigh the signal. */
const OUTER_SHARE = 0.1;
/** Fewer differences than this say too little about the noise. */
const FEWEST_PAIRS = 32;
/** Samples are counted in so many shells, since a volume has too many to sort. */
const SHELLS = 4096;

/** The squared distance of each entry from the centre, with every axis scaled to the same length. */
function squaredRadii(shape: Shape): Float64Array {
  return shape.reduce((radii, size) => {
    const next = new Float64Array(radii.length * size);
    for (let i = 0; i < next.length; i++)
      next[i] = radii[Math.floor(i / size)] + (((i % size) - (size >> 1)) / size) ** 2;
    return next;
  }, new Float64Array(1));
}

/** The flat indices of the samples in which noise is taken to outweigh the signal. */
export function outerSamples(pattern: Float64Array, shape: Shape): Int32Array {
  const [radii, perShell] = [squaredRadii(shape), SHELLS / (shape.length / 4)];
  const counts = new Int32Array(SHELLS + 1);
  for (let i = 0; i < radii.length; i++) if (pattern[i] !== 0) counts[Math.floor(radii[i] * perShell)]++;
  const wanted = OUTER_SHARE * counts.reduce((sum, count) => sum + count);
  let [least, count] = [counts.length, 0];
  while (count < wanted) count += counts[--least];
  const outer = new Int32Array(count);
  for (let i = 0, next = 0; i < radii.length; i++)
    if (pattern[i] !== 0 && radii[i] * perShell >= least) outer[next++] = i;
  return outer;
}

/** The variance of some values of a complex tensor. Complex Gaussian noise has median |n|² = σ²·ln 2. */
function varianceAt({ data }: Tensor, indices: Int32Array, offset: number): number {
  const [powers, imaginary] = [new Float64Array(indices.length), offset + data.length / 2];
  for (let i = 0; i < powers.length; i++)
    powers[i] = data[offset + indices[i]] ** 2 + data[imaginary + indices[i]] ** 2;
  return median(powers) / Math.LN2;
}

const rootMean = (values: readonly number[]): number => Math.sqrt(values.reduce((a, b) => a + b, 0) / values.length);

/** The σ of samples of noise, as [coils, count]. */
export function noiseOfSamples(samples: Tensor): number {
  const [coils, count] = samples.shape;
  const all = new Int32Array(count).map((_, i) => i);
  return rootMean(Array.from({ length: coils }, (_, coil) => varianceAt(samples, all, coil * count)));
}

/** `shape` is that of one coil. */
export function noiseOfOuterKSpace(y: Tensor, observed: Float64Array, shape: Shape): NoiseEstimate {
  const size = sizeOf(shape);
  const variances = Array.from({ length: observed.length / size }, (_, coil) => {
    const outer = outerSamples(observed.subarray(coil * size, (coil + 1) * size), shape);
    return outer.length > 0 ? [varianceAt(y, outer, coil * size)] : [];
  });
  return { sigma: rootMean(variances.flat()) };
}

/** A real picture has y(−k) = conj y(k), so where both were sampled their difference is noise, of variance 2σ². */
export function noiseOfAsymmetry({ shape, data }: Tensor, observed: Float64Array): NoiseEstimate | undefined {
  const opposite = indexMap(shape, shape, (axis, i) => wrap(2 * (shape[axis] >> 1) - i, shape[axis]));
  const size = opposite.length;
  let [squares, count] = [0, 0];
  opposite.forEach((j, i) => {
    if (observed[i] === 0 || observed[j] === 0) return;
    squares += (data[i] - data[j]) ** 2 + (data[size + i] + data[size + j]) ** 2;
    count++;
  });
  if (count < 2 * FEWEST_PAIRS) return undefined;
  const sigma = Math.sqrt(squares / (2 * count));
  return { sigma, floors: [{ sigma, source: "the part of k-space that no real picture explains" }] };
}
