// A picture that is read in blocks, so that it need not fit in memory.
import { type Shape, sizeOf, type Tensor } from "@csalsa/core";
import { resampled } from "../model/margin.ts";

/** Values that are masked or transparent read as NaN. */
export interface Source {
  readonly shape: Shape;
  read(start: readonly number[], shape: Shape): Tensor;
}

export function sourceOf(y: Tensor): Source {
  return { shape: y.shape, read: (start, shape) => resampled(y, shape, (axis, i) => start[axis] + i) };
}

/** The entries from `first` on, `count` of them, along one axis. */
export function slab({ shape, read }: Source, axis: number, first: number, count: number): Tensor {
  const start = shape.map((_, each) => (each === axis ? first : 0));
  return read(start, shape.with(axis, count));
}

const SLAB_VALUES = 2 ** 20;

/** All of the picture, some rows at a time. */
export function* slabsOf(source: Source): Generator<Tensor> {
  const { shape } = source;
  const axis = Math.max(0, shape.length - 2);
  const step = Math.ceil((SLAB_VALUES * shape[axis]) / sizeOf(shape));
  for (let row = 0; row < shape[axis]; row += step) yield slab(source, axis, row, Math.min(step, shape[axis] - row));
}
