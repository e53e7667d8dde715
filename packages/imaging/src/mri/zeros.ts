// Where a k-space is zero, or would be but for the rounding of an FFT that it went through.
import { sizeOf, type Tensor } from "@csalsa/core";

/** Rounding to float32 leaves values this many octaves below the largest, or more. */
const ROUNDING = 20;
/** So many empty octaves part it from the samples. Noise has no such gap below a large share of its values. */
const GAP = 4;
const LEAST_SHARE = 0.05;
/** Smaller values share the last octave. */
const OCTAVES = 128;

/** The size below which values are rounding, or 0 if they do not stand apart. */
function roundingLevel(sizes: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < sizes.length; i++) if (sizes[i] > largest && sizes[i] < Infinity) largest = sizes[i];
  const counts = new Int32Array(OCTAVES);
  for (let i = 0; i < sizes.length; i++) {
    if (sizes[i] > 0 && sizes[i] <= largest) counts[Math.min(OCTAVES - 1, Math.floor(Math.log2(largest / sizes[i])))]++;
  }
  const gap = counts.findIndex((_, i) => i >= ROUNDING && counts.subarray(i - GAP, i).every((count) => count === 0));
  const below = gap < 0 ? 0 : counts.subarray(gap).reduce((sum, count) => sum + count, 0);
  return below >= LEAST_SHARE * sizes.length ? largest * 2 ** (1 - gap) : 0;
}

/**
 * 1 at the points where any coil is not zero, or at all if none is. If `rounded`, what is only rounding counts as zero,
 * and becomes it in y.
 */
export function nonZero(
  { shape, data }: Tensor,
  coils: number,
  rounded: boolean,
): { pattern: Float64Array; notes: string[] } {
  const sizes = new Float64Array(sizeOf(shape) / coils);
  for (let at = 0; at < data.length; at += sizes.length) {
    for (let i = 0; i < sizes.length; i++) sizes[i] += Math.abs(data[at + i]);
  }
  const level = rounded ? roundingLevel(sizes) : 0;
  const pattern = sizes.map((size) => (size <= level ? 0 : 1));
  if (level === 0) return { pattern: pattern.includes(1) ? pattern : pattern.fill(1), notes: [] };
  for (let i = 0; i < data.length; i++) if (pattern[i % pattern.length] === 0) data[i] = 0;
  return { pattern, notes: [`Values below ${level.toPrecision(1)} were taken for zeros that rounding has changed.`] };
}
