import { indexMap, type Shape, sizeOf, type Tensor, wrap } from "@csalsa/core";
import type { NoiseEstimate } from "./level.ts";
import { median } from "./median.ts";

/** The share of the samples, furthest from the centre, in which noise is taken to outweigh the signal. */
const OUTER_SHARE = 0.1;
/** Fewer differences than this say too little about the noise. */
const FEWEST_PAIRS = 32;

/** The squared distance of each entry from the centre, with every axis scaled to the same length. */
function squaredRadii(shape: Shape): Float64Array {
  return shape.reduce((radii, size) => {
    const next = new Float64Array(radii.length * size);
    for (let i = 0; i < next.length; i++)
      next[i] = radii[Math.floor(i / size)] + (((i % size) - (size >> 1)) / size) ** 2;
    return next;
  }, new Float64Array(1));
}

/** Complex Gaussian noise has median |n|² = σ²·ln 2. `shape` is that of one coil. */
export function noiseOfOuterKSpace({ data }: Tensor, observed: Float64Array, shape: Shape): NoiseEstimate {
  const [radii, size, total] = [squaredRadii(shape), sizeOf(shape), observed.length];
  const variances = Array.from({ length: total / size }, (_, coil) => {
    const seen = observed.subarray(coil * size, (coil + 1) * size);
    const sampled = radii.filter((_, i) => seen[i] !== 0).sort();
    const least = sampled[Math.floor((1 - OUTER_SHARE) * sampled.length)];
    const powers: number[] = [];
    for (let i = 0, at = coil * size; i < size; i++, at++) {
      if (seen[i] !== 0 && radii[i] >= least) powers.push(data[at] ** 2 + data[total + at] ** 2);
    }
    return powers.length > 0 ? [median(Float64Array.from(powers)) / Math.LN2] : [];
  }).flat();
  const sigma = Math.sqrt(variances.reduce((sum, variance) => sum + variance, 0) / variances.length);
  return { sigma };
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
