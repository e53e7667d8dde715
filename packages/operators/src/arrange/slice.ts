import {
  indexMap,
  InputError,
  type LinearOp,
  makeSpace,
  requireInteger,
  resolveAxes,
  type Shape,
  showShape,
  type Space,
} from "@csalsa/core";
import { selection } from "../selection.ts";

/** Negative axes and positions count from the end. */
export interface SliceOptions {
  /** Default: 0. */
  readonly axis?: number;
  /** One position, whose axis the result then lacks. It stands in place of the other three. */
  readonly index?: number;
  /** The first position kept. Default: 0. */
  readonly start?: number;
  /** The position before which to stop. Default: the size of the axis. */
  readonly stop?: number;
  /** Default: 1. */
  readonly step?: number;
}

function rangeOf(size: number, options: SliceOptions): { first: number; count: number; step: number } {
  const { index, start = index ?? 0, stop = size, step = 1 } = options;
  if (index !== undefined && (options.start ?? options.stop ?? options.step) !== undefined) {
    throw new InputError("slice: give either index, or start, stop and step");
  }
  requireInteger("slice: step", step, 1);
  const [first, end] = [start, stop].map((position) => (position < 0 ? position + size : position));
  if (!(Number.isInteger(first) && Number.isInteger(end) && first >= 0 && first < end && end <= size)) {
    const asked = index === undefined ? `from ${start} to ${stop}` : `at ${index}`;
    throw new InputError(
      `slice: cannot take entries ${asked} of ${size}; give whole positions within the axis, in order`,
    );
  }
  return { first, count: index === undefined ? Math.ceil((end - first) / step) : 1, step };
}

/** x[start:stop:step] or x[index] along one axis, as in NumPy. One entry of a vector has the shape [1]. */
export function slice<X extends Space>(
  space: X,
  options: SliceOptions,
): LinearOp<X, Space<X["field"], Shape, X["kind"]>> {
  const { field, shape, kind } = space;
  const [axis] = resolveAxes("slice", shape, [options?.axis ?? 0]);
  const { first, count, step } = rangeOf(shape[axis], options ?? {});
  const kept = shape.with(axis, count);
  const sizes = options?.index === undefined || shape.length === 1 ? kept : shape.toSpliced(axis, 1);
  const indices = (): Int32Array => indexMap(kept, shape, (each, i) => (each === axis ? first + i * step : i));
  return selection(space, makeSpace(field, sizes, kind), indices, {
    name: "slice",
    key: `slice ${showShape(sizes)} along ${axis} from ${first} by ${step}`,
    decimation: sizes === kept && count * step === shape[axis] ? shape.map(() => 1).with(axis, step) : undefined,
  });
}
