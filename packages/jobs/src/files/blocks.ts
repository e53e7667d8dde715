import { planesOf, sameShape, type Shape, sizeOf, stridesOf, type Tensor, zeros } from "@csalsa/core";

/** A block of an array: where it starts, and its length along each axis. */
export interface Box {
  readonly start: readonly number[];
  readonly shape: Shape;
}

export const wholeOf = (shape: Shape): Box => ({ start: shape.map(() => 0), shape });

/** Few enough values to stay in the cache, and enough to make the calls to the system cheap. */
const SLAB_VALUES = 2 ** 18;

/** Blocks that cover an array, each of which is one unbroken run of it. */
export function slabsOf(shape: Shape): Box[] {
  return stridesOf(shape).reduce<Box[]>(
    (boxes, stride, axis) => {
      const step = Math.max(1, Math.floor(SLAB_VALUES / stride));
      const starts = Array.from({ length: Math.ceil(shape[axis] / step) }, (_, i) => i * step);
      return boxes.flatMap((box) =>
        starts.map((start) => ({
          start: box.start.with(axis, start),
          shape: box.shape.with(axis, Math.min(step, shape[axis] - start)),
        })),
      );
    },
    [wholeOf(shape)],
  );
}

/** Visits the unbroken runs of a box within a row-major array: their offsets in the array and in the box, and length. */
export function forEachRun(
  whole: Shape,
  box: Box,
  visit: (outer: number, inner: number, length: number) => void,
): void {
  const strides = stridesOf(whole);
  const last = box.shape.findLastIndex((length, axis) => length !== whole[axis]);
  if (last < 0) return visit(0, 0, sizeOf(whole));
  const length = box.shape[last] * strides[last];
  let inner = 0;
  function walk(axis: number, offset: number): void {
    const first = offset + box.start[axis] * strides[axis];
    if (axis < last) for (let i = 0; i < box.shape[axis]; i++) walk(axis + 1, first + i * strides[axis]);
    else visit(first, length * inner++, length);
  }
  walk(0, 0);
}

/** {@link forEachRun} over a block that lies in `tensor` from `start` on, with offsets into their data. */
function forEachRunOf(
  tensor: Tensor,
  start: Box["start"],
  block: Tensor,
  visit: Parameters<typeof forEachRun>[2],
): void {
  forEachRun(
    [planesOf(tensor), ...tensor.shape],
    { start: [0, ...start], shape: [planesOf(block), ...block.shape] },
    visit,
  );
}

/** A copy of a box. */
export function cut(tensor: Tensor, { start, shape }: Box): Tensor {
  const block = zeros({ field: tensor.field, shape });
  forEachRunOf(tensor, start, block, (outer, inner, n) =>
    block.data.set(tensor.data.subarray(outer, outer + n), inner),
  );
  return block;
}

/** Copies a block into `tensor` from `start` on. */
export function paste(tensor: Tensor, start: Box["start"], block: Tensor): void {
  forEachRunOf(tensor, start, block, (outer, inner, n) =>
    tensor.data.set(block.data.subarray(inner, inner + n), outer),
  );
}

/** Adds a block to the values of `tensor` from `start` on. */
export function addInto(tensor: Tensor, start: Box["start"], block: Tensor): void {
  const [to, from] = [tensor.data, block.data];
  forEachRunOf(tensor, start, block, (outer, inner, length) => {
    for (let i = 0; i < length; i++) to[outer + i] += from[inner + i];
  });
}

export function overlapOf(a: Box, b: Box): Box {
  const start = a.start.map((first, axis) => Math.max(first, b.start[axis]));
  const ends = a.start.map((first, axis) => Math.min(first + a.shape[axis], b.start[axis] + b.shape[axis]));
  return { start, shape: ends.map((end, axis) => end - start[axis]) };
}

/** A box in the coordinates of one that contains it. */
export function within(outer: Box, { start, shape }: Box): Box {
  return { start: start.map((first, axis) => first - outer.start[axis]), shape };
}

/** Repeats each pixel of a real array to fill a larger shape. */
export function enlarged(small: Tensor, shape: Shape): Tensor {
  if (sameShape(small.shape, shape)) return small;
  const large = zeros({ field: "real", shape });
  let filled = 0;
  function walk(axis: number, offset: number): void {
    if (axis === shape.length) large.data[filled++] = small.data[offset];
    else {
      const length = small.shape[axis];
      for (let i = 0; i < shape[axis]; i++) walk(axis + 1, offset * length + Math.floor((i * length) / shape[axis]));
    }
  }
  walk(0, 0);
  return large;
}
