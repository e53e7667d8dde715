// A picture within a larger grid, centred, so that its place does not depend on the kernel.
import { indexMap, lengthOf, planesOf, sameShape, type Shape, type Tensor } from "@csalsa/core";

export function marginOf(inner: Shape, outer: Shape): number[] {
  return outer.map((size, axis) => (size - inner[axis]) >> 1);
}

/** The array in `shape` whose entry i along each axis is entry `position(axis, i)` of x, or the nearest there is. */
export function resampled(
  x: Omit<Tensor, "data"> & { readonly data: ArrayLike<number> },
  shape: Shape,
  position: (axis: number, i: number) => number,
): Tensor {
  const planes = planesOf(x);
  const nearest = (axis: number, i: number): number => Math.min(Math.max(position(axis, i), 0), x.shape[axis] - 1);
  const last = shape.length - 1;
  const rows = indexMap([planes, ...shape.slice(0, last), 1], [planes, ...x.shape], (axis, i) =>
    axis > last ? 0 : axis ? nearest(axis - 1, i) : i,
  );
  const columns = Int32Array.from({ length: shape[last] }, (_, i) => nearest(last, i));
  const [from, data] = [x.data, new Float64Array(rows.length * columns.length)];
  for (let row = 0, at = 0; row < rows.length; row++) {
    for (let i = 0, first = rows[row]; i < columns.length; i++) data[at++] = from[first + columns[i]];
  }
  return { field: x.field, shape, data };
}

/** The middle of x, or x with its edges repeated outward. */
export function reframed(x: Tensor, shape: Shape): Tensor {
  if (sameShape(x.shape, shape)) return x;
  const growing = lengthOf({ ...x, shape }) > x.data.length;
  const shift = growing ? marginOf(x.shape, shape).map((margin) => -margin) : marginOf(shape, x.shape);
  return resampled(x, shape, (axis, i) => i + shift[axis]);
}
