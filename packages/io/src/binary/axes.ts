import { planesOf, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import { allocate } from "../guards/limits.ts";

/**
 * A copy whose axis i is the given tensor's axis `order[i]`, as in `numpy.transpose`.
 * The result's axes that are listed in `flipped` run backwards.
 */
export function permuteAxes(tensor: Tensor, order: readonly number[], flipped: readonly number[] = []): Tensor {
  const shape = order.map((axis) => tensor.shape[axis]);
  const strides = stridesOf(tensor.shape);
  const steps = order.map((axis, i) => (flipped.includes(i) ? -strides[axis] : strides[axis]));
  const first = flipped.reduce((offset, axis) => offset - steps[axis] * (shape[axis] - 1), 0);
  const source = tensor.data;
  const data = allocate(Float64Array, source.length);
  let written = 0;

  function copy(axis: number, offset: number): void {
    const [length, step] = [shape[axis] ?? 1, steps[axis] ?? 0];
    if (axis < shape.length - 1) {
      for (let i = 0; i < length; i++) copy(axis + 1, offset + i * step);
      return;
    }
    for (let i = 0; i < length; i++) data[written + i] = source[offset + i * step];
    written += length;
  }

  if (data.length > 0) for (let plane = 0; plane < planesOf(tensor); plane++) copy(0, first + plane * sizeOf(shape));
  return { field: tensor.field, shape, data };
}

const reverseAxes = (tensor: Tensor): Tensor => permuteAxes(tensor, [...tensor.shape.keys()].reverse());

/** Reorders data in which the first axis runs fastest, as Fortran, MATLAB and BART store it. */
export function fromColumnMajor(stored: Tensor): Tensor {
  return reverseAxes({ ...stored, shape: stored.shape.toReversed() });
}

/** The inverse of `fromColumnMajor`. */
export function toColumnMajor(tensor: Tensor): Tensor {
  return { ...reverseAxes(tensor), shape: tensor.shape };
}
