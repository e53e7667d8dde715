// The parts of a large picture on which its radius is chosen.
import { type Shape, sizeOf } from "@csalsa/core";

export interface Crop {
  readonly start: readonly number[];
  readonly shape: Shape;
}

/** Pixels in a crop. Each costs the set-up of ten solves, and has a margin of its own. */
const CROP_PIXELS = 96 * 96;
/** A crop is at least this many kernels wide, so that its margin is the lesser part of it. */
const KERNELS = 4;
/** The crops hold this share of the pixels, within these limits. */
const SHARE = 1 / 40;
const LEAST_PIXELS = 7 * CROP_PIXELS;
const MOST_PIXELS = 32 * CROP_PIXELS;
const FEWEST_CROPS = 4;

/**
 * Crops that are spread evenly over the `cut` axes and hold all of the others. `kernel` is the size of the blur
 * along each axis, and `most` limits their pixels.
 */
export function cropsOf(shape: Shape, cut: readonly number[], kernel: Shape, most = Infinity): Crop[] {
  const axes = cut.filter((axis) => shape[axis] > 1);
  const pixelsIn = (sizes: Shape): number => sizeOf(axes.map((axis) => sizes[axis]));
  if (pixelsIn(shape) <= LEAST_PIXELS) return [{ start: shape.map(() => 0), shape }];
  const sides = [...shape];
  // What a short axis cannot take goes to the longer ones.
  axes
    .toSorted((a, b) => shape[a] - shape[b])
    .reduce((left, axis, i) => {
      const side = Math.max(left ** (1 / (axes.length - i)), KERNELS * kernel[axis]);
      sides[axis] = Math.min(shape[axis], 8 * Math.ceil(side / 8 - 1e-9));
      return left / sides[axis];
    }, CROP_PIXELS);
  const wanted = Math.min(Math.max(SHARE * pixelsIn(shape), LEAST_PIXELS), MOST_PIXELS, most);
  const count = Math.max(FEWEST_CROPS, Math.round(wanted / pixelsIn(sides)));
  // A lattice: even steps along the first axis, and irrational ones along the others.
  const steps = [1 / count, (Math.sqrt(5) - 1) / 2, Math.SQRT2 - 1, Math.sqrt(3) - 1];
  return Array.from({ length: count }, (_, i) => ({
    shape: sides,
    start: shape.map((length, axis) => {
      const place = ((i + 0.5) * steps[Math.max(0, axes.indexOf(axis)) % steps.length]) % 1;
      return Math.floor(place * (length - sides[axis] + 1));
    }),
  }));
}
