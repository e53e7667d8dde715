import { defineProx, type Precision, type Prox, requireNonNegative, TRUSTED, type Values } from "@csalsa/core";
import type { PoissonPasses } from "@csalsa/kernels";
import { aroundCounts, countModel, type CountOptions } from "../shared/counts.ts";
import { expectedDeviance } from "../shared/expected-deviance.ts";
import { indicate, rounding } from "../shared/rounding.ts";

export interface PoissonBallOptions extends CountOptions {
  /** The largest deviance allowed. Default: the deviance that the counts are expected to have from their means. */
  readonly bound?: number;
}

/** Newton's method takes about four; the rest is room for bisection. */
const MOST_STEPS = 200;

/**
 * The projection onto {divergence ≤ target} is the proximal map of t·divergence, for the t ≥ 0 that meets the target.
 * 1/√divergence is nearly linear in t, so Newton's method runs on that, inside a bracket, from the last call's t.
 */
function projector(passes: PoissonPasses, target: number, precision: Precision): (x: Values, out: Values) => void {
  const tolerance = (rounding(precision) / 8) * target;
  let last = 0;
  return (x, out) => {
    let [t, low, high] = [last, -1, Infinity];
    for (let step = 0; step < MOST_STEPS; step++) {
      const sums = passes.shrinkAndMeasure(out, x, t);
      const [divergence, fall] = [sums[0], sums[1]];
      if (Number.isNaN(divergence)) return;
      if (Math.abs(divergence - target) <= tolerance || (t === 0 && divergence < target)) break;
      if (divergence > target) low = t;
      else high = t;
      const newton = Math.max(0, t + ((2 * divergence) / fall) * (Math.sqrt(divergence / target) - 1));
      const fallback = high === Infinity ? Math.max(1, 4 * t) : low < 0 ? 0 : (low + high) / 2;
      const next = newton > low && newton < high ? newton : fallback;
      if (Math.abs(next - t) <= Number.EPSILON * t) break;
      t = next;
    }
    last = t;
  };
}

/**
 * The indicator of 2·Σ m − y + y·log(y/m) ≤ bound: the x whose means m = x + background ≥ 0 explain the counts y
 * within that Poisson deviance. It is to photon counts what `l2Ball` is to Gaussian noise.
 *
 * Its proximal map is the projection onto that set, whatever the step.
 */
export function poissonBall(options: PoissonBallOptions): Prox {
  const model = countModel("poissonBall", options);
  const { bound = expectedDeviance(model.counts) } = options;
  requireNonNegative("poissonBall: bound", bound);
  const mass = model.counts.data.reduce((total, count, i) => total + count + model.background[i], 0);
  const ball = defineProx({
    [TRUSTED]: true,
    name: "poissonBall",
    structure: { bound, anchor: model.likeliest },
    prepare(_, { heap }) {
      const passes = model.prepare(heap);
      const project = projector(passes, bound / 2, heap.precision);
      const misfit = (x: Values): number => 2 * passes.divergence(x);
      // A relative error δ in each mean moves the deviance by about δ·√(bound·mass) + δ²·mass.
      const sensitivity = bound + Math.sqrt(bound * mass) + rounding(heap.precision) * mass;
      return {
        misfit,
        prox: (x, _, out) => (bound === 0 ? out.set(model.likeliest.data) : project(x, out)),
        value: (x) => passes.domain(x) + indicate(heap.precision, misfit(x), bound, sensitivity),
      };
    },
  });
  return aroundCounts(model, ball);
}
