import { type Field, type LinearOp, makeSpace, multiply, requireOneOf, type Shape, type Tensor } from "@csalsa/core";
import { fastSize } from "@csalsa/kernels";
import { convolution, crop } from "@csalsa/operators";
import { marginOf } from "./margin.ts";
import { spatialAxes } from "./measurement.ts";

/** What lay beyond the picture's edges: anything, the opposite side, or a mirror image. */
export type Boundary = "unknown" | "periodic" | "reflect";

/**
 * The blur that gives a picture in `shape`. With an unknown boundary its domain has a margin, up to a fast size that
 * is a multiple of `steps`, so that subsampling by them stays a lattice.
 */
export function blurOf(
  field: Field,
  shape: Shape,
  channels: boolean,
  psf: Tensor,
  boundary: Boundary,
  steps: Shape = shape.map(() => 1),
): LinearOp {
  requireOneOf("boundary", boundary, ["unknown", "periodic", "reflect"]);
  const axes = spatialAxes(shape, channels);
  if (boundary !== "unknown") return convolution(makeSpace(field, shape, "signal"), psf, { boundary, axes });
  // A single row says nothing of the rows beyond it, so they are taken to be the same.
  const grows = (axis: number): boolean => axes.includes(axis) && shape[axis] > 1 && psf.shape[axis] > 1;
  const padded = shape.map((size, axis) =>
    grows(axis) ? steps[axis] * fastSize(Math.ceil((size + psf.shape[axis] - 1) / steps[axis])) : size,
  );
  const space = makeSpace(field, padded, "signal");
  return multiply([crop(space, { shape, offset: marginOf(shape, padded) }), convolution(space, psf, { axes })]);
}
