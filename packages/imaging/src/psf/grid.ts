// A grid of kernels, for a blur that varies over the picture.
import { gather, indexMap, InputError, planesOf, requireInteger, sameShape } from "@csalsa/core";
import { type Shape, showShape, sizeOf, type Tensor } from "@csalsa/core";

/** The kernels side by side in one picture, taken apart: [...channels, ...mosaic] to [cells, ...channels, ...kernel]. */
function fromMosaic(mosaic: Tensor, counts: Shape): Tensor {
  const lead = mosaic.shape.slice(0, -counts.length);
  const sides = counts.map((count, axis) => mosaic.shape[lead.length + axis] / count);
  const planes = planesOf(mosaic);
  const corners = indexMap(counts, mosaic.shape.slice(lead.length), (axis, i) => i * sides[axis]);
  const within = indexMap([...lead, ...sides], mosaic.shape, (_, i) => i);
  const indices = new Int32Array(mosaic.data.length);
  for (let plane = 0, at = 0; plane < planes; plane++) {
    for (const corner of corners) for (const tap of within) indices[at++] = plane * sizeOf(mosaic.shape) + corner + tap;
  }
  return { field: mosaic.field, shape: [corners.length, ...lead, ...sides], data: gather(mosaic.data, indices) };
}

export interface KernelGrid {
  /** How many kernels stand along each spatial axis. */
  readonly counts: Shape;
  /** One after the other along the first axis, row by row. */
  readonly kernels: Tensor;
}

/**
 * The grid that an array holds, for a picture with `rank` spatial axes. Without `stated` counts it must have the grid's
 * axes before those of a kernel, and more values than any single kernel has on the picture's axes.
 */
export function gridIn(given: Tensor, rank: number, channels: boolean, stated?: Shape): KernelGrid | undefined {
  const { shape } = given;
  const isKernel = (axes: number): boolean => axes === rank || (channels && axes === rank + 1);
  const behind = (counts: Shape, axes: number): KernelGrid => ({
    counts,
    kernels: { ...given, shape: [sizeOf(counts), ...shape.slice(axes)] },
  });
  if (!stated) {
    const surplus = sizeOf(shape.slice(0, Math.max(0, shape.length - rank - Number(channels))));
    return rank > 1 && surplus > 1 && isKernel(shape.length - rank) ? behind(shape.slice(0, rank), rank) : undefined;
  }
  if (!(stated.length > 0 && stated.length <= rank)) {
    throw new InputError(`psfGrid needs the number of kernels along each of up to ${rank} axes, but is ${stated}`);
  }
  stated.forEach((count) => requireInteger("psfGrid", count, 1));
  const counts = [...new Array<number>(rank - stated.length).fill(1), ...stated];
  const leading = [counts, stated, [sizeOf(counts)]].find(
    (axes) => isKernel(shape.length - axes.length) && sameShape(axes, shape.slice(0, axes.length)),
  );
  if (leading) return behind(counts, leading.length);
  if (isKernel(shape.length) && counts.every((count, axis) => shape.at(axis - rank)! % count === 0)) {
    return { counts, kernels: fromMosaic(given, counts) };
  }
  throw new InputError(
    `the PSF is ${showShape(shape)}, which is no grid of ${stated.join(" × ")} kernels; ` +
      "give them along its first axes, or side by side in cells of one size",
  );
}

/** The kernels from the widest to the sharpest. */
export function bySharpness({ field, shape: [count, ...shape], data }: Tensor): Tensor[] {
  const size = sizeOf(shape);
  const kernels = Array.from({ length: count }, (_, k) => {
    const taps = new Float64Array(data.length / count);
    for (let i = 0; i < taps.length; i++) taps[i] = data[(Math.floor(i / size) * count + k) * size + (i % size)];
    return { kernel: { field, shape, data: taps }, energy: taps.reduce((sum, tap) => sum + tap ** 2, 0) };
  });
  return kernels.sort((a, b) => a.energy - b.energy).map(({ kernel }) => kernel);
}
