import { patchesKernels } from "../generated/patches.ts";
import { type HeapOptions, withHeap } from "../pool.ts";
import { task } from "../task.ts";

/** The side of a patch. */
export const PATCH = 8;

export interface Search {
  readonly height: number;
  readonly width: number;
  /** Pixels between reference patches. The last of a row or column touches the edge. */
  readonly step: number;
  /** The largest displacement along each axis. */
  readonly radius: number;
  /** Patches in a group: a power of two. */
  readonly groupSize: number;
}

export interface Matches extends Search {
  /** For each reference patch, row by row: the index of its first pixel, and then those of its matches, nearest first. */
  readonly members: Int32Array;
}

export const referencesAlong = (length: number, step: number): number => Math.ceil((length - PATCH) / step) + 1;

/** Block matching by the squared distance over all planes of `guide`. The result is the same in either precision. */
export function matchPatches(guide: Float64Array, search: Search, { threads }: HeapOptions = {}): Matches {
  const { height, width, step, radius, groupSize } = search;
  const [rows, columns] = [referencesAlong(height, step), referencesAlong(width, step)];
  const planes = guide.length / (height * width);
  // A vector may reach 3 values past the last displacement.
  const stride = width + 2 * radius + 3;
  const [plane, corner] = [stride * (height + 2 * radius), radius * (stride + 1)];
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < guide.length; i++) [least, most] = [Math.min(least, guide[i]), Math.max(most, guide[i])];
  const range = most - least || 1;
  return withHeap(guide.length, { threads, precision: "float32" }, (heap) => {
    const padded = heap.allocate(planes * plane).fill(Infinity);
    for (let row = 0, from = 0; row < planes * height; row++) {
      const first = corner + Math.floor(row / height) * plane + (row % height) * stride;
      for (let i = first; i < first + width; i++) padded[i] = (guide[from++] - least) / range;
    }
    const count = rows * columns * groupSize;
    const members = new Int32Array(heap.memory.buffer, heap.allocateBytes(4 * count), count);
    const room = heap.perThread(32 * (2 * radius + 4) * (2 * radius + 1) + 4 * groupSize + 16);
    const match = task(heap, patchesKernels, "match", rows, width * (radius + 1) ** 2);
    const picture = [padded.byteOffset + 4 * corner, 4 * stride, 4 * plane, planes, height, width] as const;
    match(members.byteOffset, ...picture, step, columns, radius, groupSize, room.start, room.stride);
    return { ...search, members: members.slice() };
  });
}
