import { type Prox, requireNonNegative, type Tensor, type Values } from "@csalsa/core";
import { bounds, type Heap, type PoissonPasses, poissonPasses } from "@csalsa/kernels";
import { nonNegativeTensor, requireShapeOf } from "./parameters.ts";
import { indicate } from "./rounding.ts";

export interface CountOptions {
  /** The observed counts y, zero or more. They need not be whole numbers. */
  readonly counts: Tensor<"real">;
  /** The mean count where x is zero: one for all entries, or one for each. Default: 0. */
  readonly background?: number | Tensor<"real">;
}

export interface CountPasses extends PoissonPasses {
  /** 0 if no mean is negative, and ∞ otherwise. */
  domain(x: Values): number;
}

/** Counts y whose means are m = x + background. */
export interface CountModel {
  readonly counts: Tensor;
  readonly background: Float64Array;
  /** The x of greatest likelihood, y − background. */
  readonly likeliest: Tensor;
  prepare(heap: Heap): CountPasses;
}

function backgroundOf(name: string, given: number | Tensor, counts: Tensor): Float64Array {
  if (typeof given === "number") {
    requireNonNegative(name, given);
    return new Float64Array(counts.data.length).fill(given);
  }
  const copy = nonNegativeTensor(name, given);
  requireShapeOf(name, copy, counts);
  return copy.data;
}

export function countModel(owner: string, options: CountOptions): CountModel {
  const counts = nonNegativeTensor(`${owner}: counts`, options?.counts);
  const background = backgroundOf(`${owner}: background`, options.background ?? 0, counts);
  const largest = counts.data.reduce((most, count, i) => Math.max(most, count, background[i]), 0);
  return {
    counts,
    background,
    likeliest: { ...counts, data: counts.data.map((count, i) => count - background[i]) },
    prepare(heap) {
      const { excess } = bounds(heap, background.length, heap.copyOf(background.map((level) => -level)), Infinity);
      return {
        ...poissonPasses(heap, heap.copyOf(counts.data), heap.copyOf(background)),
        domain: (x) => indicate(heap.precision, excess(x), 0, largest),
      };
    },
  };
}

const models = new WeakMap<Prox, CountModel>();

/** Remembers that this is the ball around these counts. */
export function aroundCounts(model: CountModel, ball: Prox): Prox {
  models.set(ball, model);
  return ball;
}

/** The counts and the background of a `poissonBall`, and nothing for any other prox. */
export const countsOf = (prox: Prox): Pick<CountModel, "counts" | "background"> | undefined => models.get(prox);
