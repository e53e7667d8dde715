import type { PreparedSplit } from "../splits/prepare.ts";
import type { Step } from "../steps/step.ts";

/** The measurements of one iteration, added over the terms. */
export interface Totals {
  objective: number;
  /** Σ|value|, which an offset in one term cannot cancel. */
  size: number;
  residual: number;
  /** Σ gap and Σ|gap| */
  gap: number;
  absoluteGap: number;
  /** Σ penalty·‖Δv‖² and Σ penalty·‖Δd‖² */
  moved: number;
  turned: number;
}

/** The split whose misfit counts as the residual, if no term is kept. */
export function dataSplit(splits: readonly PreparedSplit[]): PreparedSplit | undefined {
  const measurable = splits.filter(({ split: { prox } }) => prox.bound !== undefined || prox.quadratic?.center);
  return measurable.find(({ split: { prox } }) => prox.anchor) ?? measurable[0];
}

/** ‖x − center‖ from the value of a quadratic. */
export const distanceFrom = (value: number, weight: number): number => Math.sqrt((2 * value) / weight) || 0;

export function totalsOf(splits: readonly PreparedSplit[], { kept }: Step): Totals {
  const objective = kept?.plan.prox.quadratic ? 0.5 * kept.weight * kept.residual ** 2 : 0;
  const totals = { objective, size: objective, residual: 0, gap: 0, absoluteGap: 0, moved: 0, turned: 0 };
  for (const { state } of splits) {
    const { value, gap, moved, turned } = state.measurement;
    totals.objective += value || 0;
    totals.size += Math.abs(value) || 0;
    totals.gap += gap || 0;
    totals.absoluteGap += Math.abs(gap) || 0;
    totals.moved += state.penalty * moved;
    totals.turned += state.penalty * turned;
  }
  const data = dataSplit(splits);
  const quadratic = data?.split.prox.quadratic;
  if (kept && (kept.plan.prox.anchor || !data)) totals.residual = kept.residual;
  else if (data && quadratic) totals.residual = distanceFrom(data.state.measurement.value, quadratic.weight);
  else totals.residual = data?.state.measurement.misfit ?? 0;
  return totals;
}
