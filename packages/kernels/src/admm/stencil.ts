import { stencilKernels } from "../generated/stencil.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";
import type { ShrinkagePasses } from "./variation.ts";

/** Slice `to` of the result at position i takes `weight` times slice `from` at i + shift, which wraps around. */
export interface Tap {
  readonly to: number;
  readonly from: number;
  readonly shift: readonly number[];
  readonly weight: number;
}

/** An operator between stacks of slices of one grid, and a group at each position of its result. */
export interface StencilLayout {
  readonly grid: readonly number[];
  /** The number of slices of x. */
  readonly inputs: number;
  readonly taps: readonly Tap[];
  /** One at the entries of the result that the groups hold, and zero at the others. */
  mask(): Float64Array;
  /** Whether those others keep their values, or are zero. */
  readonly free: boolean;
}

/** The taps of the adjoint. */
export const transposed = (taps: readonly Tap[]): Tap[] =>
  taps.map(({ to, from, shift, weight }) => ({ to: from, from: to, shift: shift.map((by) => -by), weight }));

const TAP_BYTES = 24;

/** For each row of the grid, the row that lies this far from it. */
function rowsAt(grid: readonly number[], shift: readonly number[]): number[] {
  return grid
    .slice(0, -1)
    .reduce(
      (rows, length, axis) =>
        rows.flatMap((row) => Array.from({ length }, (_, i) => row * length + wrapped(i + shift[axis], length))),
      [0],
    );
}

const wrapped = (index: number, length: number): number => ((index % length) + length) % length;

/** Writes the taps as the kernels read them, and returns the address of their table. */
function packed(heap: Heap, grid: readonly number[], taps: readonly Tap[], slices: number): number {
  const sorted = taps.toSorted((a, b) => a.to - b.to);
  const first = heap.allocateBytes(TAP_BYTES * sorted.length);
  const rows = new Map<string, number>();
  sorted.forEach(({ from, shift, weight }, i) => {
    const key = String(shift.slice(0, -1));
    if (!rows.has(key)) rows.set(key, heap.copyOfIndices(rowsAt(grid, shift)).byteOffset);
    const along = wrapped(shift[grid.length - 1], grid[grid.length - 1]);
    new Float64Array(heap.memory.buffer, first + TAP_BYTES * i, 1)[0] = weight;
    new Uint32Array(heap.memory.buffer, first + TAP_BYTES * i + 8, 3).set([from, along, rows.get(key) as number]);
  });
  const before = (slice: number): number => sorted.filter(({ to }) => to < slice).length;
  return heap.copyOfIndices(Array.from({ length: slices + 1 }, (_, slice) => first + TAP_BYTES * before(slice)))
    .byteOffset;
}

/** The address of a table of the mask's rows. A row that repeats the one before it is not stored, so they stay in cache. */
function rowTable(heap: Heap, mask: Float64Array, width: number): number {
  const addresses = new Uint32Array(mask.length / width);
  for (let row = 0, at = 0; at < mask.length; row++, at += width) {
    let same = row > 0;
    for (let i = at; same && i < at + width; i++) same = mask[i] === mask[i - width];
    addresses[row] = same ? addresses[row - 1] : heap.copyOf(mask.subarray(at, at + width)).byteOffset;
  }
  return heap.copyOfIndices(addresses).byteOffset;
}

/** The passes of a gradient's groups, for any stencil in place of the gradient. */
export function stencilPasses(heap: Heap, layout: StencilLayout, s: Values, k: Values): ShrinkagePasses {
  const { grid, inputs, taps, free } = layout;
  const width = grid[grid.length - 1];
  const [rows, slices] = [k.length / width, s.length / k.length];
  const same = Array.from({ length: slices }, (_, to) => ({ to, from: to, shift: grid.map(() => 0), weight: 1 }));
  const [forward, identity] = [taps, same].map((own) => packed(heap, grid, own, slices));
  const [back, masks] = [packed(heap, grid, transposed(taps), inputs), rowTable(heap, layout.mask(), width)];
  const room = heap.perThread((4 + slices) * width * heap.bytesPerValue);
  const update = task(heap, stencilKernels, "update", rows, width * slices);
  const pull = task(heap, stencilKernels, "pull", rows, width * slices);
  const [sAt, kAt, outside] = [s.byteOffset, k.byteOffset, Number(free)];
  return {
    update: (x, relaxation, ratio, threshold, measuring) =>
      // prettier-ignore
      update(forward, slices, rows, width, masks, outside, room.start, room.stride, x.byteOffset, sAt, kAt, relaxation, ratio, threshold, Number(measuring)),
    pull: (out, slope, offset, adding) =>
      void pull(back, inputs, rows, width, masks, out.byteOffset, sAt, kAt, slope, offset, Number(adding)),
    addRemainder: (out, factor) =>
      void pull(identity, slices, rows, width, masks, out.byteOffset, sAt, kAt, factor, 0, 1),
  };
}
