// What first and second differences have in common.
import {
  type Diagonalization,
  type LinearOp,
  makeSpace,
  ownedDiagonal,
  requirePositive,
  resolveAxes,
  sizeOf,
  type Space,
  stridesOf,
} from "@csalsa/core";
import type { Direction } from "@csalsa/kernels";
import { dct } from "./dct.ts";
import type { AxesOptions } from "./fft.ts";
import { fourierBasis } from "./fourier-basis.ts";
import { productOverAxes, sumOverAxes } from "./grid.ts";
import { perAxis } from "./per-axis.ts";

export interface SpacingOptions extends AxesOptions {
  /** The distance between samples, for all chosen axes or for each, in rising order of axis. Default: 1. */
  readonly spacing?: number | readonly number[];
}

/** Several arrays of `X`, on a new first axis. */
export type Stacked<X extends Space> = Space<X["field"], readonly [number, ...X["shape"]], X["kind"]>;

export function stackedSpace<X extends Space>({ field, shape, kind }: X, count: number): Stacked<X> {
  return makeSpace(field, [count, ...shape], kind) as Space as Stacked<X>;
}

export function directionsOf(
  owner: string,
  { shape }: Space,
  options: SpacingOptions,
): { axes: number[]; spacing: readonly number[]; directions: Direction[] } {
  const axes = resolveAxes(owner, shape, options.axes);
  const spacing = [...perAxis(`${owner}: spacing`, options.spacing ?? 1, axes.length)];
  spacing.forEach((step) => requirePositive(`${owner}: spacing`, step));
  const strides = stridesOf(shape);
  const directions = axes.map((axis, i) => ({ stride: strides[axis], length: shape[axis], weight: 1 / spacing[i] }));
  return { axes, spacing, directions };
}

/** Σ (2 sin(ω/2) / spacing)², at the frequencies ω of the DFT or of the DCT. */
export function laplacian(
  space: Space,
  axes: number[],
  spacing: readonly number[],
  periodic: boolean,
): Diagonalization {
  const basis = periodic ? fourierBasis(space, axes) : dct(space, { axes });
  const { shape } = basis.codomain;
  const data = sumOverAxes(shape, (axis, k) => {
    const sine = Math.sin((Math.PI * k) / (periodic ? 1 : 2) / space.shape[axis]);
    return axes.includes(axis) ? ((2 * sine) / spacing[axes.indexOf(axis)]) ** 2 : 0;
  });
  return { basis, values: { field: "real", shape, data } };
}

/** Zeroes the differences that wrap around: in array `entry` of the stack, those at position i along an axis. */
export function withoutWrapped(codomain: Space, wraps: (entry: number, axis: number, i: number) => boolean): LinearOp {
  const [count, ...shape] = codomain.shape;
  const data = new Float64Array(sizeOf(codomain.shape));
  for (let entry = 0; entry < count; entry++) {
    const kept = productOverAxes(shape, (axis, i) => Number(!wraps(entry, axis, i)));
    data.set(kept, entry * kept.length);
  }
  return ownedDiagonal(codomain, { field: "real", shape: codomain.shape, data }, "withoutWrapped");
}

/** The pairs of axes of a symmetric matrix's upper triangle, row by row. */
export const hessianEntries = (axes: readonly number[]): [number, number][] =>
  axes.flatMap((a, i) => axes.slice(i).map((b): [number, number] => [a, b]));

/** Zeroes the second differences that wrap around: pure ones at both ends of their axis, mixed ones at the last. */
export function hessianInterior(codomain: Space, axes: readonly number[]): LinearOp {
  const [pairs, shape] = [hessianEntries(axes), codomain.shape.slice(1)];
  return withoutWrapped(codomain, (entry, axis, i) => {
    const [a, b] = pairs[entry];
    return (axis === a || axis === b) && (i === shape[axis] - 1 || (i === 0 && a === b));
  });
}
