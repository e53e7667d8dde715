// A kernel on voxels of another size.
import { sizeOf, type Tensor } from "@csalsa/core";
import { blankPsf } from "./blank.ts";

/**
 * The sum of the taps up to any place, counted from the first one's outer edge. Within a tap it is a cubic, whose slopes
 * are those of the quartic through five sums, limited so that light does not turn negative (Hyman's filter).
 */
function integralOf(taps: Float64Array): (place: number) => number {
  const tap = (i: number): number => taps[i] ?? 0;
  const [sums, slopes] = [new Float64Array(taps.length + 1), new Float64Array(taps.length + 1)];
  for (let i = 1; i <= taps.length; i++) {
    sums[i] = sums[i - 1] + taps[i - 1];
    const [before, after] = [tap(i - 1), tap(i)];
    const [slope, sign] = [(7 * (before + after) - tap(i - 2) - tap(i + 1)) / 12, Math.sign(before)];
    slopes[i] = sign * Math.max(0, Math.min(sign * slope, 3 * sign * before, 3 * sign * after));
  }
  return (place) => {
    if (place <= 0 || place >= taps.length) return place <= 0 ? 0 : sums[taps.length];
    const [i, t] = [Math.floor(place), place % 1];
    return sums[i] + t * t * (3 - 2 * t) * taps[i] + t * (1 - t) * ((1 - t) * slopes[i] - t * slopes[i + 1]);
  };
}

/** A sum of taps that are not negative can fall by this share of itself, through rounding. */
const ROUNDING = 1e-14;

function along(kernel: Tensor, axis: number, ratio: number): Tensor {
  const size = kernel.shape[axis];
  const centre = (size >> 1) + 0.5;
  const reach = Math.ceil(centre / ratio - 0.5 - 1e-9);
  const shape = kernel.shape.with(axis, 2 * reach + 1);
  const planes = kernel.data.length / sizeOf(kernel.shape);
  const { data } = blankPsf([planes * shape[0], ...shape.slice(1)], "check the units of the two voxel sizes");
  const [stride, taps] = [sizeOf(shape.slice(axis + 1)), new Float64Array(size)];
  for (let line = 0; line < kernel.data.length / size; line++) {
    const [outer, inner] = [Math.floor(line / stride), line % stride];
    for (let i = 0; i < size; i++) taps[i] = kernel.data[(outer * size + i) * stride + inner];
    const upTo = integralOf(taps);
    for (let i = 0, before = 0; i < shape[axis]; i++) {
      const sum = upTo(centre + (i - reach + 0.5) * ratio);
      data[(outer * shape[axis] + i) * stride + inner] = Math.abs(sum - before) > ROUNDING * sum ? sum - before : 0;
      before = sum;
    }
  }
  return { field: kernel.field, shape, data };
}

/**
 * The kernel on voxels that are `ratios` times as long along its last axes. Each takes the light that falls within it,
 * so the sum is kept, and the centre stays at ⌊k/2⌋.
 */
export function resampledPsf(kernel: Tensor, ratios: readonly number[]): Tensor {
  const first = kernel.shape.length - ratios.length;
  return ratios.reduce((result, ratio, i) => (ratio === 1 ? result : along(result, first + i, ratio)), kernel);
}
