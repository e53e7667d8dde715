import { variationKernels } from "../generated/variation.ts";
import type { Direction } from "../gradient.ts";
import type { Heap, Values } from "../heap.ts";
import { maximizer } from "../maximizer.ts";
import { task } from "../task.ts";

const EDGES = ["periodic", "free", "zero"] as const;

/** A gradient over a grid, whose groups run over planes, directions and channels. */
export interface VariationLayout {
  readonly planes: number;
  readonly channels: number;
  readonly grid: readonly number[];
  readonly directions: readonly Direction[];
  /** The last difference along an axis wraps around, wraps around outside every group, or is zero. */
  readonly edge: (typeof EDGES)[number];
}

/** Passes over s, the input of a group shrinkage, and k, the share of each group that it removes: v = (1 − k)·s. */
export interface ShrinkagePasses {
  /**
   * s = v + relaxation·(∇x − v) + ratio·(s − v), and k shrinks it by `threshold`, which is above zero.
   * If `measuring`, with d = s − v, returns Σ‖group of ∇x‖, ⟨d, ∇x⟩, ‖Δv‖² and ‖Δd‖².
   */
  update(x: Values, relaxation: number, ratio: number, threshold: number, measuring: boolean): Float64Array;
  /** out = ∇ᴴ((slope·k + offset)·s), or out += that. */
  pull(out: Values, slope: number, offset: number, adding: boolean): void;
  /** out += factor·(s − v) */
  addRemainder(out: Values, factor: number): void;
}

export interface VariationPasses extends ShrinkagePasses {
  /** Of the groups of ∇x + factor·(s − v): the sum of their norms, that of their squares, and the largest norm. */
  survey(x: Values, factor: number): { sum: number; squares: number; largest: number };
}

export function variationPasses(heap: Heap, layout: VariationLayout, s: Values, k: Values): VariationPasses {
  const { planes, channels, grid, directions, edge } = layout;
  const width = grid[grid.length - 1];
  const fields = [planes, channels, k.length, width, directions.length, EDGES.indexOf(edge)];
  fields.push(...directions.flatMap(({ stride, length, weight }) => [stride, length, weight]));
  const packed = heap.allocateBytes(8 * fields.length);
  new Float64Array(heap.memory.buffer, packed, fields.length).set(fields);
  const members = s.length / k.length;
  // Threads write their tables at each row, so these stand some cache lines apart.
  const tableBytes = 32 * members + 256;
  const tables = heap.allocateBytes(tableBytes * heap.threads);
  const update = task(heap, variationKernels, "update", k.length / width, width * members);
  const pull = task(heap, variationKernels, "pull", k.length / width, width * members);
  const remainder = task(heap, variationKernels, "addRemainder", k.length / width, width * members);
  const [sAt, kAt] = [s.byteOffset, k.byteOffset];
  const survey = task(heap, variationKernels, "survey", k.length / width, width * members);
  let sums: Float64Array;
  const largestOf = maximizer(heap, (maxima, xAt: number, factor: number) => {
    sums = survey(maxima, packed, tables, tableBytes, xAt, sAt, kAt, factor);
  });
  return {
    survey(x, factor) {
      const largest = largestOf(x.byteOffset, factor);
      return { sum: sums[0], squares: sums[1], largest: Number.isNaN(sums[0]) ? NaN : largest };
    },
    update: (x, relaxation, ratio, threshold, measuring) =>
      update(packed, tables, tableBytes, x.byteOffset, sAt, kAt, relaxation, ratio, threshold, Number(measuring)),
    pull: (out, slope, offset, adding) => void pull(packed, out.byteOffset, sAt, kAt, slope, offset, Number(adding)),
    addRemainder: (out, factor) => void remainder(packed, out.byteOffset, sAt, kAt, factor),
  };
}
