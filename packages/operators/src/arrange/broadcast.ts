import {
  adjoint,
  defineBuiltInOperator,
  indexMap,
  InputError,
  type LinearOp,
  makeSpace,
  resolveAxes,
  sameShape,
  type Shape,
  showShape,
  sizeOf,
  type Space,
} from "@csalsa/core";
import { gatherer } from "@csalsa/kernels";
import type { AxesOptions } from "../fft.ts";

export interface BroadcastOptions<S extends Shape> {
  /** The shape of the result. */
  readonly shape: S;
  /** The axes of the result along which the array repeats. The others are its own. Default: the first ones. */
  readonly axes?: readonly number[];
}

/** A shape without some axes. With none left it is [1]. */
function without(shape: Shape, axes: readonly number[]): Shape {
  return axes.length < shape.length ? shape.filter((_, axis) => !axes.includes(axis)) : [1];
}

function repetition(whole: Space, axes: readonly number[]): LinearOp {
  const { field, shape, kind } = whole;
  const once = shape.map((size, axis) => (axes.includes(axis) ? 1 : size));
  const indices = (): Int32Array => indexMap(shape, once, (axis, i) => i % once[axis]);
  return defineBuiltInOperator({
    name: "broadcast",
    adjointName: "sumAlong",
    key: `broadcast to ${shape} along ${axes}`,
    domain: makeSpace(field, without(shape, axes), kind),
    codomain: whole,
    structure: { gramian: sizeOf(shape) / sizeOf(once) },
    prepare: ({ heap }) => gatherer(heap, indices(), sizeOf(once), false),
  });
}

/** Repeats the array along new axes: the adjoint of {@link sumAlong}. */
export function broadcast<X extends Space, const S extends Shape>(
  space: X,
  options: BroadcastOptions<S>,
): LinearOp<X, Space<X["field"], S, X["kind"]>> {
  const whole = makeSpace(space.field, options?.shape, space.kind);
  const first = whole.shape.map((_, axis) => axis).slice(0, Math.max(1, whole.shape.length - space.shape.length));
  const axes = resolveAxes("broadcast", whole.shape, options.axes ?? first);
  const op = repetition(whole, axes);
  if (!sameShape(op.domain.shape, space.shape)) {
    const [result, along, rest, own] = [whole.shape, axes, op.domain.shape, space.shape].map(showShape);
    throw new InputError(
      `broadcast: ${result} without axes ${along} is ${rest}, not ${own}; list the new axes in axes`,
    );
  }
  return op as LinearOp<X, Space<X["field"], S, X["kind"]>>;
}

/** Sums along the chosen axes, which the result lacks. The sum of everything has the shape [1]. */
export function sumAlong<X extends Space>(
  space: X,
  options: AxesOptions = {},
): LinearOp<X, Space<X["field"], Shape, X["kind"]>> {
  const op = adjoint(repetition(space, resolveAxes("sumAlong", space.shape, options.axes)));
  return op as LinearOp<X, Space<X["field"], Shape, X["kind"]>>;
}
