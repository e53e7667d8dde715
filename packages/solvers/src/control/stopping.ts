import type { Precision } from "@csalsa/core";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Step } from "../steps/step.ts";
import { leads } from "../penalties/motion.ts";
import type { DriftEstimate } from "../admm/drift.ts";
import { gainOf } from "../numerics/gain.ts";
import type { Totals } from "../run/totals.ts";

/** The estimated error must be this share of the tolerance, since it is only an estimate. */
const MARGIN = 0.6;
/** The error is measured against at most this many times what the noise is worth, and at least this share. */
const [NOISE_WORTHS, LEAST_SHARE] = [100, 1e-3];

/** The objective counts as at least this share of the largest seen. */
const NEAR_ZERO = 0.02;
/** The noise never asks for a smaller relative error than this. */
const FINEST = { float64: 1e-8, float32: 3e-5 };
/** v is taken to go on as it does for this share of the iterations so far. A stiff constraint slows it for longer. */
const [LEADER_HORIZON, FOLLOWER_HORIZON] = [0.5, 2];

/** ε‖z‖, by which the optimum would fall if the noise doubled. An error far above it can hide faint features. */
function worthOfNoise(splits: readonly PreparedSplit[], { kept }: Step): number {
  if (kept) return kept.weight === Infinity ? 0 : kept.weight * kept.residual ** 2;
  const ball = splits.find(({ split }) => split.prox.ball?.center);
  if (!ball) return Infinity;
  const { split, state } = ball;
  const multiplier = state.penalty * Math.sqrt(state.measurement.multiplier / (split.outer?.constant ?? 1));
  return multiplier * (split.prox.bound as number);
}

/**
 * Prepares the estimate of the relative error, in units in which the tolerance is met at `tolerance`.
 * `noise` is the squared size of the rounding error in x.
 */
export function errorEstimate(
  splits: readonly PreparedSplit[],
  step: Step,
  noise: number,
  precision: Precision,
): (iteration: number, totals: Totals, drift: DriftEstimate, aim: number) => number {
  const gains = splits.map(({ split }) => gainOf(split.operator));
  const unvalued = splits.filter(({ split: { prox }, code }) => !prox.convex || (!prox.indicator && !code.value));
  let largest = 0;
  return (iteration, totals, drift, aim) => {
    let [stiffness, motion] = [0, 0];
    for (let j = 0; j < splits.length; j++) {
      const { penalty, measurement } = splits[j].state;
      stiffness += gains[j] * penalty;
      motion += (leads(splits[j]) ? LEADER_HORIZON : FOLLOWER_HORIZON) * penalty * measurement.moved;
    }
    if (totals.moved + totals.turned <= stiffness * noise) return 0;
    if (unvalued.length > 0) {
      // There is no objective to go by, so the iterates must settle.
      const errors = unvalued.map(({ state: { measurement } }) =>
        Math.sqrt((measurement.distance + iteration * measurement.moved) / measurement.extent),
      );
      return Math.max(...errors) / MARGIN;
    }
    largest = Math.max(largest, totals.size);
    if (largest === 0) return 0;
    // An optimum near zero has no scale of its own.
    const size = Math.max(totals.size, NEAR_ZERO * largest);
    const noiseAware = Math.min(size, Math.max(NOISE_WORTHS * worthOfNoise(splits, step), LEAST_SHARE * size));
    const scale = Math.max(noiseAware, LEAST_SHARE * largest, Math.min(1, FINEST[precision] / aim) * size);
    return (totals.absoluteGap + Math.max(drift.latest, iteration * motion)) / scale / MARGIN;
  };
}
