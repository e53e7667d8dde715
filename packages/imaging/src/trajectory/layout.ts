// Which axes of a k-space, of its trajectory and of its coil maps are which. Axes of length 1 mean nothing here.
import { gather, indexMap, InputError, sameShape, type Shape, showShape, sizeOf, type Tensor } from "@csalsa/core";

const longAxes = (shape: Shape): Shape => shape.filter((length) => length > 1);

/** The values of [rows, columns] as [columns, rows], in each plane. */
function transposed({ data }: Tensor, rows: number, columns: number): Float64Array {
  const shape = [data.length / rows / columns, columns, rows];
  const strides = [rows * columns, 1, columns];
  return gather(
    data,
    indexMap(shape, [1, 1, 1], (axis, i) => i * strides[axis]),
  );
}

/** An array of [coils, ...rest] or [...rest, coils], with the coils first. */
export function withCoilsFirst(array: Tensor, coils: number, first: boolean, rest: Shape): Tensor {
  return { ...array, shape: [coils, ...rest], data: first ? array.data : transposed(array, sizeOf(rest), coils) };
}

/** The inverse of that for a k-space, which had this shape. */
export function asGiven(array: Tensor, { coils, first, samples }: Layout, shape: Shape): Tensor {
  return { ...array, shape, data: first ? array.data : transposed(array, coils, sizeOf(samples)) };
}

/** A reading of a trajectory: its samples, and the values of each of its columns. */
interface Columns {
  readonly samples: Shape;
  readonly columns: readonly Float64Array[];
}

/** Columns last, as SigPy has them; columns first, as BART has them; or the real and imaginary parts of k. */
function readingsOf(trajectory: Tensor): Columns[] {
  const [shape, size] = [longAxes(trajectory.shape), sizeOf(trajectory.shape)];
  const rows = (data: Float64Array, count: number, length: number): Float64Array[] =>
    Array.from({ length: count }, (_, i) => data.subarray(i * length, (i + 1) * length));
  if (trajectory.data.subarray(size).some((value) => value !== 0)) {
    return [{ samples: shape, columns: rows(trajectory.data, 2, size) }];
  }
  const [first, last] = [shape[0], shape[shape.length - 1]];
  const byLast = (): Columns => ({
    samples: shape.slice(0, -1),
    columns: rows(transposed(trajectory, size / last, last), last, size / last),
  });
  return [
    ...(last <= 3 ? [byLast()] : []),
    ...(first <= 3 ? [{ samples: shape.slice(1), columns: rows(trajectory.data, first, size / first) }] : []),
  ].filter(({ samples }) => samples.length > 0);
}

/** Whether the coils come first or last, if the other axes of the k-space are those samples. A flat list fits any. */
function coilsOf(given: Shape, samples: Shape): { coils: number; first: boolean } | undefined {
  const fits = (shape: Shape): boolean =>
    sameShape(shape, samples) || (Math.min(shape.length, samples.length) === 1 && sizeOf(shape) === sizeOf(samples));
  if (fits(given)) return { coils: 1, first: true };
  if (fits(given.slice(1))) return { coils: given[0], first: true };
  return fits(given.slice(0, -1)) ? { coils: given[given.length - 1], first: false } : undefined;
}

export interface Layout extends Columns {
  readonly coils: number;
  /** Whether they are the first axis of the k-space, and not the last. */
  readonly first: boolean;
}

/** A third column of zeros, as BART gives a slice, is left out. */
export function layoutOf(kSpace: Shape, trajectory: Tensor): Layout {
  const readings = readingsOf(trajectory);
  if (readings.length === 0) {
    throw new InputError(
      `the trajectory must have 2 or 3 coordinates along its first or last axis, but it is ${showShape(trajectory.shape)}`,
    );
  }
  for (const { samples, columns } of readings) {
    const found = coilsOf(longAxes(kSpace), samples);
    const flat = columns.length === 3 && columns[2].every((value) => value === 0);
    if (found) return { ...found, samples, columns: flat ? columns.slice(0, 2) : columns };
  }
  throw new InputError(
    `the trajectory has ${showShape(readings[0].samples)} samples, but the k-space is ${showShape(kSpace)}. It must ` +
      "have the same axes in the same order, and at most one more, first or last, for the coils",
  );
}

/** Maps as [coils, ...picture], from that or [...picture, coils], for a picture with `rank` axes. */
export function coilMapsOf(maps: Tensor, coils: number, rank: number): Tensor {
  const shape = [...(coils === 1 ? [1] : []), ...longAxes(maps.shape)];
  if (shape.length === rank + 1 && shape[0] === coils) return withCoilsFirst(maps, coils, true, shape.slice(1));
  if (shape.length === rank + 1 && shape[rank] === coils) return withCoilsFirst(maps, coils, false, shape.slice(0, -1));
  throw new InputError(
    `the coil maps are ${showShape(maps.shape)}, but must be ${coils} pictures with ${rank} axes, the coils first or last`,
  );
}
