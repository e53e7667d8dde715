import {
  indexMap,
  InputError,
  type LinearOp,
  makeSpace,
  resolveAxes,
  showShape,
  type Space,
  stridesOf,
  wrap,
} from "@csalsa/core";
import type { SameRank } from "../per-axis.ts";
import { selection } from "../selection.ts";

export interface TransposeOptions {
  /** Axis i of the result is axis `axes[i]` of the array, in which −1 is the last. Default: all, reversed. */
  readonly axes?: readonly number[];
}

/** The array with its axes in another order. */
export function transpose<X extends Space>(
  space: X,
  options: TransposeOptions = {},
): LinearOp<X, Space<X["field"], SameRank<X["shape"]>, X["kind"]>> {
  const { field, shape, kind } = space;
  const { axes = shape.map((_, axis) => axis).reverse() } = options;
  if (resolveAxes("transpose", shape, axes).length !== shape.length) {
    throw new InputError(`transpose: axes must list every axis of ${showShape(shape)}, but are ${showShape(axes)}`);
  }
  const order = axes.map((axis) => wrap(axis, shape.length));
  const [sizes, strides] = [order.map((axis) => shape[axis]), stridesOf(shape)];
  // In a source of shape [1, 1, …] every stride is one, so positions are flat offsets.
  const indices = (): Int32Array =>
    indexMap(
      sizes,
      shape.map(() => 1),
      (axis, i) => i * strides[order[axis]],
    );
  const codomain = makeSpace(field, sizes as SameRank<X["shape"]>, kind);
  return selection(space, codomain, indices, { name: "transpose", key: `transpose to ${order}` });
}
