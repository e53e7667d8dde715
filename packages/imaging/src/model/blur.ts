import { type Field, type LinearOp, makeSpace, multiply, requireOneOf, type Shape } from "@csalsa/core";
import { sizeOf, type Space, stridesOf, type Tensor } from "@csalsa/core";
import { fastSize } from "@csalsa/kernels";
import { convolution, crop, varyingConvolution } from "@csalsa/operators";
import { marginOf } from "./margin.ts";
import { spatialAxes } from "./measurement.ts";
import type { PlacedKernels } from "./varying.ts";

/** What lay beyond the picture's edges: anything, the opposite side, or a mirror image. */
export type Boundary = "unknown" | "periodic" | "reflect";

/**
 * The blur that gives a picture in `shape`. With an unknown boundary its domain has a margin for a kernel of the size
 * `support`, up to a fast size that is a multiple of `steps`, so that subsampling by them stays a lattice.
 */
export function blurOf(
  field: Field,
  shape: Shape,
  channels: boolean,
  psf: Tensor | PlacedKernels,
  boundary: Boundary,
  steps: Shape = shape.map(() => 1),
  support: Shape = ("kernels" in psf ? psf.kernels : psf).shape.slice(-shape.length),
): LinearOp {
  requireOneOf("boundary", boundary, ["unknown", "periodic", "reflect"]);
  const axes = spatialAxes(shape, channels);
  function blur(space: Space, edges: "periodic" | "reflect"): LinearOp {
    if (!("kernels" in psf)) return convolution(space, psf, { boundary: edges, axes });
    const margin = marginOf(shape, space.shape);
    const positions = psf.positions.map((along, i) => along.map((place) => place + margin[axes[i]]));
    return varyingConvolution(space, psf.kernels, { boundary: edges, positions });
  }
  if (boundary !== "unknown") return blur(makeSpace(field, shape, "signal"), boundary);
  // A single row says nothing of the rows beyond it, so they are taken to be the same.
  const grows = (axis: number): boolean => axes.includes(axis) && shape[axis] > 1 && support[axis] > 1;
  const padded = shape.map((size, axis) =>
    grows(axis) ? steps[axis] * fastSize(Math.ceil((size + support[axis] - 1) / steps[axis])) : size,
  );
  const space = makeSpace(field, padded, "signal");
  return multiply([crop(space, { shape, offset: marginOf(shape, padded) }), blur(space, "periodic")]);
}

/** The core of a kernel holds this share of Σh² along each axis. Against the whole margin, stacks lose 0.05 dB at most. */
const CORE = 0.99;

/**
 * A smaller `support` for a kernel with faint tails. Opposite edges share what lies beyond the core, but the margin is
 * still so wide that no light of the picture itself comes round to its other side.
 */
export function coreSupportOf({ shape, data }: Tensor): Shape {
  const [strides, size] = [stridesOf(shape), sizeOf(shape)];
  return shape.map((taps, axis) => {
    const energies = new Float64Array((taps >> 1) + 1);
    for (let at = 0, i = 0; at < size; i = (i + 1) % taps) {
      const distance = Math.abs(i - (taps >> 1));
      for (const end = at + strides[axis]; at < end; at++) energies[distance] += data[at] ** 2;
    }
    let left = CORE * energies.reduce((a, b) => a + b);
    const reach = energies.findIndex((energy) => (left -= energy) <= 0);
    return Math.min(taps, Math.max(taps >> 1, 2 * reach) + 1);
  });
}
