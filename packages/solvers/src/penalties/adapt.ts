// Automatic penalties. Every rule is a ratio of like quantities, so none depends on the data's scale.
import type { DriftEstimate } from "../admm/drift.ts";
import type { Totals } from "../run/totals.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Penalties } from "../steps/step.ts";
import { LevelRule, RISE } from "./level.ts";
import { clamp, leads, motionOf } from "./motion.ts";
import { weightRule } from "./weights.ts";

/** Penalties are fixed from this iteration on, so that the convergence theorem for fixed penalties applies. */
const LAST_ADAPTATION = 1000;
/** How far the level may fall and rise. A higher one would amplify rounding into the multipliers. */
const [BELOW, ABOVE] = [1e3, 1e8];

/** Call every second iteration. `limit` is the largest factor by which the caller wants the level to change. */
export type Adapt = (iteration: number, totals: Totals, drift: DriftEstimate, limit: number) => void;

export function adapter(splits: readonly PreparedSplit[], penalties: Penalties, rigid = false): Adapt {
  const [first, led] = [penalties.level, splits.some(leads)];
  const leading = led ? splits.filter(leads) : splits;
  const convex = splits.every(({ split }) => split.prox.convex);
  const rule = new LevelRule(led, led && splits.length === 1);
  const adaptWeights = weightRule(splits, leading, penalties.weights, rigid);
  let logLevels = 0;
  return (iteration, totals, drift, limit) => {
    if (iteration > LAST_ADAPTATION) return;
    const [leaders, before] = [motionOf(leading), penalties.level];
    // Without convexity only a rising penalty makes the iterates settle.
    const factor = convex ? rule.factor(iteration, before, leaders, totals, drift, limit) : Math.sqrt(RISE);
    penalties.level = clamp(before * factor, first / BELOW, first * ABOVE);
    adaptWeights(iteration, leaders, penalties.level / before);
    // The level to keep is the geometric mean over the second half of the adaptations.
    if (2 * iteration > LAST_ADAPTATION) logLevels += Math.log(penalties.level / first);
    if (iteration === LAST_ADAPTATION && convex) penalties.level = first * Math.exp((4 * logLevels) / iteration);
  };
}
