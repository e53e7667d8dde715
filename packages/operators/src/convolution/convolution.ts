import {
  defineBuiltInOperator,
  describeSpace,
  InputError,
  type LinearOp,
  makeSpace,
  multiply,
  requireAllFinite,
  requireOneOf,
  requireTensor,
  resolveAxes,
  type Shape,
  type Space,
  type Tensor,
} from "@csalsa/core";
import { fastSize } from "@csalsa/kernels";
import { crop, pad } from "../crop.ts";
import type { SameRank } from "../per-axis.ts";
import { periodicConvolution } from "./periodic.ts";
import { isSymmetric, mirrorExtension, symmetricConvolution } from "./reflecting.ts";

const BOUNDARIES = ["periodic", "reflect", "zero", "valid"] as const;
export type ConvolutionBoundary = (typeof BOUNDARIES)[number];

export interface ConvolutionOptions<Boundary extends ConvolutionBoundary = ConvolutionBoundary> {
  /**
   * What lies beyond the edges. With "valid" nothing does: the result keeps the entries that need nothing from there,
   * and is smaller by the kernel's size less one. Default: "periodic".
   */
  readonly boundary?: Boundary;
  /** Default: the last axes, as many as the kernel has. A kernel of full rank may differ along the other axes. */
  readonly axes?: readonly number[];
}

/** A copy of the kernel with the rank of the space, and the axes that it works along. */
function aligned(space: Space, kernel: Tensor, chosen?: readonly number[]): { kernel: Tensor; axes: number[] } {
  requireTensor("convolution: the kernel", kernel);
  const [rank, own] = [space.shape.length, kernel.shape.length];
  const misfit = (remedy: string): InputError =>
    new InputError(`convolution: a ${describeSpace(kernel)} kernel does not fit ${describeSpace(space)}; ${remedy}`);
  if (own > rank || own === 0) throw misfit(`it needs 1 to ${rank} axes`);
  if (kernel.field === "complex" && space.field === "real") throw misfit("use a complex space");
  const axes = resolveAxes("convolution", space.shape, chosen ?? kernel.shape.map((_, axis) => rank - own + axis));
  if (own !== rank && own !== axes.length) throw misfit(`it needs ${axes.length} axes, one for each chosen axis`);
  const shape = own === rank ? kernel.shape : space.shape.map((_, axis) => kernel.shape[axes.indexOf(axis)] ?? 1);
  if (shape.some((size, axis) => !axes.includes(axis) && size !== 1 && size !== space.shape[axis])) {
    throw misfit("along the other axes it needs size 1 or the size of the space");
  }
  requireAllFinite("convolution: the kernel", kernel.data);
  return { kernel: { field: kernel.field, shape, data: Float64Array.from(kernel.data) }, axes };
}

/** The shape of the result. */
export function shapeUnder(
  owner: string,
  space: Space,
  kernel: Pick<Tensor, "field" | "shape">,
  axes: readonly number[],
  boundary: ConvolutionBoundary,
): Shape {
  requireOneOf(`${owner}: boundary`, boundary, BOUNDARIES);
  const shape = space.shape.map((size, axis) =>
    boundary === "valid" && axes.includes(axis) ? size - kernel.shape[axis] + 1 : size,
  );
  if (shape.every((size) => size >= 1)) return shape;
  const [large, small] = [kernel, space].map(describeSpace);
  throw new InputError(`${owner}: a valid boundary needs a kernel within ${small}, but it is ${large}`);
}

/**
 * Every boundary is a periodic blur on some grid, followed by a crop. `periodic` gives that blur for kernels of the
 * shape `support`, where the space starts at `shift` within the grid.
 */
export function bounded(
  space: Space,
  shape: Shape,
  support: Shape,
  axes: readonly number[],
  boundary: ConvolutionBoundary,
  periodic: (grid: Space, shift: Shape) => LinearOp,
): LinearOp {
  const inPlace = (): LinearOp => periodic(space, new Array<number>(shape.length).fill(0));
  if (boundary === "periodic") return inPlace();
  const offset = support.map((taps, axis) => (axes.includes(axis) ? taps - 1 - (taps >> 1) : 0));
  if (boundary === "valid") return multiply([crop(space, { shape, offset }), inPlace()]);
  const padded = shape.map((size, axis) => (axes.includes(axis) ? fastSize(size + support[axis] - 1) : size));
  const large = makeSpace(space.field, padded, space.kind);
  const extension = boundary === "zero" ? pad(space, { shape: padded, offset }) : mirrorExtension(space, large, offset);
  return multiply([crop(large, { shape, offset }), periodic(large, offset), extension]);
}

export type Convolved<X extends Space, Boundary> = "valid" extends Boundary
  ? Space<X["field"], SameRank<X["shape"]>, X["kind"]>
  : X;

/** Convolution, not correlation: y[i] = Σₐ h[a] x[i − a + c], with the kernel's centre c at ⌊k/2⌋ on each axis. */
export function convolution<X extends Space, Boundary extends ConvolutionBoundary = "periodic">(
  space: X,
  kernel: Tensor,
  options: ConvolutionOptions<Boundary> = {},
): LinearOp<X, Convolved<X, Boundary>> {
  const boundary: ConvolutionBoundary = options.boundary ?? "periodic";
  const { kernel: taps, axes } = aligned(space, kernel, options.axes);
  const shape = shapeUnder("convolution", space, taps, axes, boundary);
  return defineBuiltInOperator({
    name: "convolution",
    domain: space,
    codomain: (boundary === "valid" ? makeSpace(space.field, shape, space.kind) : space) as Convolved<X, Boundary>,
    expansion: () =>
      boundary === "reflect" && isSymmetric(taps, axes)
        ? symmetricConvolution(space, taps, axes)
        : bounded(space, shape, taps.shape, axes, boundary, (grid) => periodicConvolution(grid, taps, axes)),
  });
}
