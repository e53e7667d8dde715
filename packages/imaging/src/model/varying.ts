// A grid of kernels, as it lies on a picture.
import { type Shape, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import type { Crop } from "./crops.ts";

/** As `varyingConvolution` takes them: [...grid, ...kernel], where a kernel has as many axes as the picture. */
export interface PlacedKernels {
  readonly kernels: Tensor;
  readonly positions: readonly (readonly number[])[];
}

/** The share of each position in the blend at a place. */
function sharesAt(positions: readonly number[], place: number): number[] {
  return positions.map((own, node) => {
    const other = positions[place < own ? node - 1 : node + 1];
    return other === undefined ? 1 : Math.max(0, 1 - (place - own) / (other - own));
  });
}

/** The kernel at the centre of a crop. */
export function kernelAt({ kernels, positions }: PlacedKernels, crop: Crop): Tensor {
  const [grid, shape] = [kernels.shape.slice(0, positions.length), kernels.shape.slice(positions.length)];
  const centre = crop.start.map((first, axis) => first + (crop.shape[axis] - 1) / 2).slice(-grid.length);
  const [shares, strides] = [positions.map((along, axis) => sharesAt(along, centre[axis])), stridesOf(grid)];
  const [count, size] = [sizeOf(grid), sizeOf(shape)];
  const data = new Float64Array(kernels.data.length / count);
  for (let k = 0; k < count; k++) {
    const share = shares.reduce(
      (product, along, axis) => product * along[Math.floor(k / strides[axis]) % grid[axis]],
      1,
    );
    for (let i = 0; share > 0 && i < data.length; i++) {
      data[i] += share * kernels.data[(Math.floor(i / size) * count + k) * size + (i % size)];
    }
  }
  return { field: kernels.field, shape, data };
}

/** A crop is half a cell wide, but at least this many kernels and pixels, and else no more than this many pixels. */
const [LEAST_KERNELS, LEAST_SIDE, MOST_SIDE] = [3, 32, 96];
const MOST_ALONG = 3;

/** Crops from all over the picture, which are so small that one kernel nearly holds in each. */
export function localCrops({ kernels, positions }: PlacedKernels, shape: Shape): Crop[] {
  const first = shape.length - positions.length;
  const sides = shape.map((length, axis) => {
    if (axis < first) return length;
    const [before, after = Infinity] = positions[axis - first];
    const least = Math.max(LEAST_SIDE, LEAST_KERNELS * kernels.shape[positions.length + axis]);
    return Math.min(length, Math.ceil(Math.max(least, Math.min((after - before) / 2, MOST_SIDE))));
  });
  const counts = shape.map((length, axis) => Math.min(MOST_ALONG, Math.floor(length / sides[axis])));
  const strides = stridesOf(counts);
  return Array.from({ length: sizeOf(counts) }, (_, i) => ({
    shape: sides,
    start: counts.map((count, axis) =>
      Math.floor((((Math.floor(i / strides[axis]) % count) + 0.5) * shape[axis]) / count - sides[axis] / 2),
    ),
  }));
}
