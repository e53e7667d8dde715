// The DFT between the points of its grid: divide by the window's spectrum, transform on a finer grid, and sum the cells
// under the window around each sample.
import { fastSize } from "../fft/sizes.ts";
import { record } from "../fft/tables.ts";
import { nufftKernels } from "../generated/nufft.ts";
import type { Heap, Values } from "../heap.ts";
import { product, type Sizes } from "../shape.ts";
import { task } from "../task.ts";
import { multiplier } from "../vectors.ts";
import { paddedFft } from "./padded.ts";
import { OVERSAMPLING, WIDTH, windowSpectrum, windowTable } from "./window.ts";

/** All of the transform that does not depend on its memory. */
export interface GriddingTables {
  readonly shape: Sizes;
  readonly grid: Sizes;
  /** For each sample and axis: the first cell under its window, plus how far on the window stands. */
  readonly places: Float64Array;
  readonly window: Float64Array;
  /** For each pixel: one over the window's spectrum, and over the root of the number of pixels. */
  readonly correction: Float64Array;
}

/** `frequencies` has one value for each sample and axis, in cycles for each pixel. */
export function griddingTables(shape: Sizes, frequencies: Float64Array): GriddingTables {
  const grid = shape.map((length) => fastSize(Math.max(WIDTH, Math.ceil(OVERSAMPLING * length))));
  const places = frequencies.map((frequency, i) => {
    const cells = grid[i % grid.length];
    return ((frequency - Math.floor(frequency)) * cells + cells + 1 - WIDTH / 2) % cells;
  });
  const correction = shape.reduce((outer, length, axis) => {
    const own = Array.from({ length }, (_, i) => Math.sqrt(length) * windowSpectrum((i - (length >> 1)) / grid[axis]));
    const next = new Float64Array(outer.length * length);
    for (let i = 0; i < next.length; i++) next[i] = outer[Math.floor(i / length)] / own[i % length];
    return next;
  }, Float64Array.of(1));
  return { shape, grid, places, window: windowTable(), correction };
}

/** The transform of each of a run of `pictures` complex pictures, and its exact adjoint. */
export function gridding(
  heap: Heap,
  { shape, grid, ...tables }: GriddingTables,
  pictures: number,
): Record<"forward" | "adjoint", (input: Values, out: Values) => void> {
  const [rank, size, bytes] = [shape.length, product(shape), heap.bytesPerValue];
  const count = tables.places.length / rank;
  const places = heap.allocateBytes(tables.places.byteLength);
  new Float64Array(heap.memory.buffer, places, tables.places.length).set(tables.places);
  const [window, correction] = [heap.copyOf(tables.window), heap.copyOf(tables.correction)];
  const { start, stride } = heap.perThread(3 * WIDTH * bytes);
  const layout = record(heap, rank, ...[1, 1, ...grid].slice(-3), places, window.byteOffset, start, stride);
  const [transform, scratch] = [paddedFft(heap, shape, grid), heap.scratch(2 * pictures * size)];
  const interpolate = task(heap, nufftKernels, "interpolate", count, WIDTH ** rank / 8);
  const [spread, multiply] = [task(heap, nufftKernels, "spread", 1), multiplier(heap, size)];
  const where = (cells: Values, samples: Values, picture: number): [number, number, number, number, number] => [
    layout,
    cells.byteOffset,
    cells.byteLength / 2,
    samples.byteOffset + picture * count * bytes,
    samples.byteLength / 2,
  ];
  return {
    forward(x, out) {
      const corrected = scratch.take();
      multiply(corrected, x, correction);
      transform(corrected, (cells, picture) => interpolate(...where(cells, out, picture)));
      scratch.release();
    },
    adjoint(y, out) {
      transform(undefined, (cells, picture) => spread(...where(cells, y, picture), count), out);
      multiply(out, out, correction);
    },
  };
}
