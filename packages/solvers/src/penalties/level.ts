// The common level of the penalties begins low and rises geometrically, so that each scale of the picture meets the
// penalty that suits it, as in the parameter cycles of alternating direction methods. It stops rising, or falls, when
// that would freeze v: when v moves far more than its multiplier, or the drift outweighs the gap.
import type { DriftEstimate } from "../admm/drift.ts";
import type { Totals } from "../run/totals.ts";
import { balanceOf, clamp, type Motion } from "./motion.ts";

/** The most that the level rises and falls in one adaptation, which is two iterations. */
export const [RISE, FALL] = [1.37, 0.7];
/** The share of the way, in logarithms, that it goes at once. */
const PACE = 0.6;
/** At rest the regularizers' ‖Δv‖ is this many times their ‖Δd‖. */
const MOTION_RATIO = 3;
/** Lowering the level first lowers that ratio further, so the ratio may ask for no more than this. */
const LEAST_WISH = 0.9;
/** At rest the drift is at most this many times the gap. It says nothing before iteration `FIRST_DRIFT`. */
const [DRIFT_RATIO, FIRST_DRIFT] = [1.5, 14];
/**
 * Drift within `by` iterations, once the relative gap is below `gap`, shows that the first level was too high. It then
 * drops by `drop` at a time to `depth` over the time gone by, and rises again. `rest` iterations later drift counts.
 */
const DIVE = { by: 40, gap: 2e-3, drop: 0.1, depth: 5, rest: 6 };

export class LevelRule {
  private driftFrom = FIRST_DRIFT;
  private dive?: { bottom: number; top: number };

  /** With `mayDive` false the level never dives, which several terms would not follow well. */
  constructor(
    private readonly led: boolean,
    private mayDive: boolean,
  ) {}

  /** The factor by which to change the level. `limit` is the largest that the caller wants. */
  factor(
    iteration: number,
    level: number,
    leaders: Motion,
    totals: Totals,
    drift: DriftEstimate,
    limit: number,
  ): number {
    const balance = balanceOf(leaders.turned, leaders.moved);
    const ownDrift = iteration >= this.driftFrom ? (drift.steady * leaders.moved) / totals.moved || 0 : 0;
    const early = iteration <= DIVE.by && totals.absoluteGap < DIVE.gap * totals.size;
    if (this.mayDive && early && limit === Infinity && ownDrift > DRIFT_RATIO * totals.absoluteGap) {
      this.mayDive = false;
      this.dive = { bottom: Math.min(DIVE.depth / drift.time, level / 4), top: level };
    }
    const diving = this.diveFactor(iteration, level);
    if (diving) return diving;
    const byDrift = ownDrift > 0 ? Math.sqrt((DRIFT_RATIO * totals.absoluteGap) / ownDrift) : Infinity;
    const wish = Math.min(Math.max(MOTION_RATIO * balance, LEAST_WISH), this.led ? byDrift : Infinity);
    // While a constraint's multiplier does nearly all the moving, a lower level would only slow it.
    const least = totals.turned > 100 * totals.moved ? 1 : FALL;
    return clamp(Math.min(wish ** PACE, limit), least, RISE);
  }

  private diveFactor(iteration: number, level: number): number | undefined {
    const { dive } = this;
    if (!dive || (dive.bottom === 0 && level >= dive.top)) return (this.dive = undefined);
    this.driftFrom = iteration + DIVE.rest;
    if (dive.bottom === 0) return RISE;
    const factor = Math.max(DIVE.drop, dive.bottom / level);
    if (factor > DIVE.drop) dive.bottom = 0;
    return factor;
  }
}
