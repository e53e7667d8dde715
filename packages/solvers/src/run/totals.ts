import type { Residuals } from "../control/penalties.ts";
import type { Evidence } from "../control/stopping.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Step } from "../steps/step.ts";

/** The measurements of one iteration, added over the terms. */
export interface Totals extends Evidence {
  readonly residual: number;
  /** All residuals of all splits, and the refinement. */
  readonly motion: number;
  /** Of each split. */
  readonly residuals: readonly Residuals[];
}

/** The split whose misfit counts as the residual, if the step holds no term. */
export function dataSplit(splits: readonly PreparedSplit[]): PreparedSplit | undefined {
  const measurable = splits.filter(({ split: { prox } }) => prox.bound !== undefined || prox.quadratic?.center);
  return measurable.find(({ split: { prox } }) => prox.anchor) ?? measurable[0];
}

/** ‖x − center‖ from the value of a quadratic. */
export const distanceFrom = (value: number, weight: number): number => Math.sqrt((2 * value) / weight) || 0;

function residualOf(splits: readonly PreparedSplit[], { data }: Step): number {
  const fit = dataSplit(splits);
  if (data && (data.plan.prox.anchor || !fit)) return data.residual;
  const [quadratic, measurement] = [fit?.split.prox.quadratic, fit?.state.measurement];
  return measurement && quadratic ? distanceFrom(measurement.value, quadratic.weight) : (measurement?.misfit ?? 0);
}

/** ε‖z‖ for the ball's multiplier z. */
function noiseWorthOf(splits: readonly PreparedSplit[], { data }: Step): number {
  if (data) return data.weight === Infinity ? 0 : data.weight * data.residual ** 2;
  const ball = splits.find(({ split }) => split.prox.ball?.center);
  if (!ball) return Infinity;
  const { split, state } = ball;
  const multiplier = state.penalty * Math.sqrt(state.measurement.multiplier / (split.outer?.constant ?? 1));
  return multiplier * (split.prox.bound as number);
}

/** Regularizers whose scales are tied each report the value − gap of them all, which their penalties then follow together. */
function pooled(residuals: readonly Residuals[], splits: readonly PreparedSplit[]): Residuals[] {
  const total = residuals.reduce((sum, { value, gap }, j) => sum + (splits[j].regularizer ? value - gap || 0 : 0), 0);
  return residuals.map((each, j) => (splits[j].regularizer ? { ...each, value: total + each.gap } : each));
}

export function totalsOf(splits: readonly PreparedSplit[], step: Step, level: number): Totals {
  const { data } = step;
  const refinement = level * (data?.refinement ?? 0);
  let objective = data?.plan.prox.quadratic ? 0.5 * data.weight * data.residual ** 2 : 0;
  // A misfit that lags far behind its split variable would pass for the size of the problem.
  const lag = data?.gap ?? 0;
  let [size, gap, primal, dual, constraintDual, motion] = [Math.abs(objective - lag), lag, 0, 0, 0, refinement];
  const apart = splits.map(({ regularizer, state: { measurement, penalty } }) => {
    const own = {
      value: measurement.value,
      gap: Math.abs(measurement.gap) || 0,
      primal: penalty * measurement.primal,
      dual: penalty * measurement.dual,
    };
    objective += own.value || 0;
    size += Math.abs(own.value) || 0;
    gap += own.gap;
    motion += own.primal + own.dual;
    if (regularizer) [primal, dual] = [primal + own.primal, dual + own.dual];
    else constraintDual += own.dual;
    return own;
  });
  const [residual, noiseWorth] = [residualOf(splits, step), noiseWorthOf(splits, step)];
  const residuals = step.metric ? pooled(apart, splits) : apart;
  return { objective, residual, size, gap, primal, dual, constraintDual, refinement, motion, noiseWorth, residuals };
}
