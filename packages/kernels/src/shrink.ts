import { chambolleKernels } from "./generated/chambolle.ts";
import { poissonKernels } from "./generated/poisson.ts";
import { shrinkKernels } from "./generated/shrink.ts";
import type { Direction } from "./gradient.ts";
import type { Heap, Values } from "./heap.ts";
import { maximizer } from "./maximizer.ts";
import { task } from "./task.ts";

/** Passes over arrays of shape [members, count], whose columns are the groups. */
export interface Groups {
  /** out = x·max(0, 1 − threshold·weight/‖group‖). `out` may be `x`. */
  shrink(out: Values, x: Values, threshold: number): void;
  /** Σ weight·‖group‖ */
  sum(x: Values): number;
  /** max ‖group‖/weight, in which a zero group counts as zero whatever its weight. */
  maximum(x: Values): number;
}

/** `weights` has one value for each group; they are one by default. */
export function groups(heap: Heap, members: number, count: number, weights?: Values): Groups {
  const [stride, weightsAt] = [count * heap.bytesPerValue, weights?.byteOffset ?? 0];
  const shrink = task(heap, shrinkKernels, "groupShrink", count, members);
  const sum = task(heap, shrinkKernels, "groupSum", count, members);
  const maximum = maximizer(heap, task(heap, shrinkKernels, "groupMaximum", count, members));
  return {
    shrink: (out, x, threshold) => void shrink(out.byteOffset, x.byteOffset, members, stride, weightsAt, threshold),
    sum: (x) => sum(x.byteOffset, members, stride, weightsAt)[0],
    maximum: (x) => maximum(x.byteOffset, members, stride, weightsAt),
  };
}

/** Σ (x − y)², summed in float64. */
export function squaredDistance(heap: Heap, length: number): (x: Values, y: Values) => number {
  const run = task(heap, shrinkKernels, "squaredDistance", length);
  return (x, y) => run(x.byteOffset, y.byteOffset)[0];
}

export interface Bounds {
  /** out = min(max(x, lower), upper). `out` may be `x`. */
  clamp(out: Values, x: Values): void;
  /** The furthest that an entry lies outside its bounds. */
  excess(x: Values): number;
}

export function bounds(heap: Heap, length: number, lower: number | Values, upper: number | Values): Bounds {
  const [[lowers, low], [uppers, high]] = [lower, upper].map((bound) =>
    typeof bound === "number" ? [0, bound] : [bound.byteOffset, 0],
  );
  const clamp = task(heap, shrinkKernels, "clamp", length);
  const excess = maximizer(heap, task(heap, shrinkKernels, "excess", length));
  return {
    clamp: (out, x) => void clamp(out.byteOffset, x.byteOffset, lowers, low, uppers, high),
    excess: (x) => excess(x.byteOffset, lowers, low, uppers, high),
  };
}

/** Chambolle's iteration for argmin_u weight·TV(u) + ½‖u − x‖², with a dual field p that lasts between calls. */
export interface Chambolle {
  /** u = x + weight·div p */
  primal(u: Values, x: Values, weight: number): void;
  /** p = (p + step·∇u)/(1 + step·‖∇u‖) */
  dual(u: Values, step: number): void;
  /** p = 0 */
  reset(): void;
}

/** Arrays of shape [channels, rows, width]. A norm runs over the channels, and over the directions if `isotropic`. */
export function chambolle(
  heap: Heap,
  [channels, rows, width]: readonly [number, number, number],
  directions: readonly Pick<Direction, "stride" | "length">[],
  isotropic: boolean,
): Chambolle {
  const [count, length, margin] = [directions.length, channels * rows * width, directions[0].stride];
  const field = heap.allocate(count * (margin + length));
  const [pitch, plane] = [(margin + length) * heap.bytesPerValue, rows * width * heap.bytesPerValue];
  const p = field.byteOffset + margin * heap.bytesPerValue;
  const table = heap.copyOfIndices(directions.flatMap((each) => [each.stride, each.length])).byteOffset;
  const primal = task(heap, chambolleKernels, "chambollePrimal", length);
  const dual = task(heap, chambolleKernels, "chambolleDual", rows, channels * width);
  const together = isotropic ? count : 1;
  return {
    primal: (u, x, weight) => void primal(u.byteOffset, x.byteOffset, p, pitch, table, count, weight),
    dual(u, step) {
      for (let d = 0; d < count; d += together) {
        dual(p + d * pitch, u.byteOffset, pitch, table + 8 * d, together, channels, plane, width, step);
      }
    },
    reset: () => void field.fill(0),
  };
}

/** Passes for counts y whose means are m = x + background. */
export interface PoissonPasses {
  /** Σ m − y + y·log(y/m), in which an entry with y = 0 counts as |m|. */
  divergence(x: Values): number;
  /** out = argmin_v step·divergence(v) + ½‖v − x‖², over m ≥ 0. */
  shrink(out: Values, x: Values, step: number): void;
  /** Shrinks, and returns the divergence of `out` and how fast it falls with the step, until the next call. */
  shrinkAndMeasure(out: Values, x: Values, step: number): Float64Array;
}

export function poissonPasses(heap: Heap, counts: Values, background: Values): PoissonPasses {
  const divergence = task(heap, poissonKernels, "poissonDivergence", counts.length);
  const shrink = task(heap, poissonKernels, "poissonShrink", counts.length);
  const [y, b] = [counts.byteOffset, background.byteOffset];
  return {
    divergence: (x) => divergence(x.byteOffset, y, b)[0],
    shrink: (out, x, step) => void shrink(out.byteOffset, x.byteOffset, y, b, step, 0),
    shrinkAndMeasure: (out, x, step) => shrink(out.byteOffset, x.byteOffset, y, b, step, 1),
  };
}
