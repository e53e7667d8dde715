import { fftKernels } from "../generated/fft.ts";
import type { Heap } from "../heap.ts";
import { product } from "../shape.ts";
import { task } from "../task.ts";
import { bluesteinLength } from "./sizes.ts";
import { bluesteinDft, type Dft, indices, phases, record, stagedDft } from "./tables.ts";

/** In the order of their numbers in assembly/fft/index.ts. */
const KINDS = ["complex", "toHalf", "fromHalf", "toCosines", "fromCosines"] as const;
export type Kind = (typeof KINDS)[number];

/** Transforms along one axis, from offset x to offset y. Imaginary parts stand a plane (of either sign) further on. */
export type Pass = (x: number, xPlane: number, y: number, yPlane: number, scale: number) => void;

const VECTOR_BYTES = 16;
const CELL_BYTES = 2 * VECTOR_BYTES;
/** About the size of a second-level cache. */
const CACHE_BYTES = 1.25 * 2 ** 20;

function dftOf(heap: Heap, n: number): Dft {
  return heap.once(`fft dft ${n}`, () => {
    const size = bluesteinLength(n);
    if (size === undefined) return stagedDft(heap, n);
    const plane = size * heap.bytesPerValue;
    return bluesteinDft(heap, n, size, (at) => pass(heap, "complex", [size], 0)(at, plane, at, plane, 1));
  });
}

/** The slots of the values of a pass's source and target lines; see assembly/fft/pairs.ts. */
function slotTables(heap: Heap, kind: Kind, n: number): [Int32Array, Int32Array] {
  const { order } = dftOf(heap, n);
  const natural = heap.once(`fft natural ${n}`, () => indices(heap, n, (i) => i));
  const half = Math.floor(n / 2) + 1;
  const halves = (slots: Int32Array): Int32Array =>
    indices(heap, 2 * half, (i) => {
      const k = i - half;
      return k < 0 ? slots[i] : k === 0 ? n : 2 * k === n ? n + 1 : slots[n - k];
    });
  const evensThenOdds = (slots: Int32Array): Int32Array =>
    indices(heap, n, (i) => slots[i % 2 === 0 ? i / 2 : n - (i + 1) / 2]);
  switch (kind) {
    case "complex":
      return [order, natural];
    case "toHalf":
      return [order, halves(natural)];
    case "fromHalf":
      return [halves(order), natural];
    case "toCosines":
      return [evensThenOdds(order), natural];
    case "fromCosines":
      return [order, evensThenOdds(natural)];
  }
}

/** The cells in a slot of a tile of rows, at most. */
function widestForRows(n: number, bytesPerValue: number): number {
  // The copy of rows takes two cells at most. Sixteen long rows at once evict one another from the cache.
  return bytesPerValue === 4 && n >= 1024 ? 1 : 2;
}

/** The same for columns whose values stand `step` bytes apart. */
function widestForColumns({ slots }: Dft, step: number): number {
  const within = (bytes: number, widths: number[]): number =>
    widths.find((cells) => cells * slots * CELL_BYTES <= bytes) ?? 4;
  // Such steps land in few sets of the cache, so each costs a miss on the way in and out, and should fetch much.
  if (step % 2048 === 0) return within(2 * CACHE_BYTES, [32, 16, 8]);
  // Otherwise the columns can stay in the cache beside the tile until they are written.
  return within(CACHE_BYTES / 4, [16, 8]);
}

function planPass(heap: Heap, kind: Kind, outer: number, n: number, inner: number): Pass {
  const bytes = heap.bytesPerValue;
  const cellLines = (VECTOR_BYTES / bytes) * (kind === "complex" ? 1 : 2);
  // A tile takes neighbouring lines of one block, unless there are too few: then it takes one from each block.
  const columns = inner >= cellLines || inner > outer;
  const [groups, lines] = columns ? [outer, inner] : [inner, outer];
  const layout = (length: number, slots: Int32Array): number => {
    const block = length * inner * bytes;
    const strides = columns ? [block, bytes] : [bytes, block];
    return record(heap, ...strides, inner * bytes, length, slots.byteOffset);
  };

  const dft = dftOf(heap, n);
  const half = Math.floor(n / 2) + 1;
  const [sourceSlots, targetSlots] = heap.once(`fft slots ${kind} ${n}`, () => slotTables(heap, kind, n));
  const source = layout(kind === "fromHalf" ? half : n, sourceSlots);
  const target = layout(kind === "toHalf" ? half : n, targetSlots);
  const rotations = kind.endsWith("Cosines")
    ? heap.once(`fft rotations ${n}`, () => phases(heap, half, (k) => -k / (4 * n)))
    : 0;

  let cells = columns ? widestForColumns(dft, inner * bytes) : widestForRows(n, bytes);
  while (cells > 1 && (cells / 2) * cellLines >= lines) cells /= 2;
  const tileLines = cells * cellLines;
  const { start, stride } = heap.perThread(dft.slots * cells * CELL_BYTES);
  const plan = record(
    heap,
    KINDS.indexOf(kind),
    dft.record,
    source,
    target,
    lines,
    tileLines,
    rotations,
    start,
    stride,
  );
  const run = task(heap, fftKernels, "runPass", groups * Math.ceil(lines / tileLines), tileLines * n);
  return (x, xPlane, y, yPlane, scale) => void run(plan, x, xPlane, y, yPlane, scale);
}

/** An unscaled transform along one axis. For half spectra, `shape` is that of the real array. */
export function pass(heap: Heap, kind: Kind, shape: readonly number[], axis: number): Pass {
  const [outer, n, inner] = [product(shape.slice(0, axis)), shape[axis], product(shape.slice(axis + 1))];
  return heap.once(`fft pass ${kind} ${outer} ${n} ${inner}`, () => planPass(heap, kind, outer, n, inner));
}
