import type { SplitState } from "../splits/state.ts";
import type { Penalties, Step } from "../steps/step.ts";

/**
 * One iteration of ADMM-2 for min f(x) + Σ gⱼ(Rⱼx), with relaxation ρ, a penalty μⱼ for each split, and f the kept term:
 *
 *     x  = argmin f(x) + Σ ½μⱼ‖Rⱼx − vⱼ + pⱼ/μⱼ‖²
 *     sⱼ = vⱼ + ρ(Rⱼx − vⱼ) + pⱼ/μⱼ
 *     vⱼ = prox of gⱼ/μⱼ at sⱼ
 *     pⱼ = μⱼ(sⱼ − vⱼ)
 *
 * With ρ = 1, one μ and no f, this is the paper's iteration, whose d is −p/μ.
 */
export function iterateOnce(
  step: Step,
  states: readonly SplitState[],
  penalties: Penalties,
  relaxation: number,
  iteration: number,
  measuring: boolean,
): void {
  step.solve(penalties, iteration, measuring);
  updateSplits(step, states, penalties, relaxation, measuring);
}

export function updateSplits(
  step: Step,
  states: readonly SplitState[],
  { level, weights }: Penalties,
  relaxation: number,
  measuring: boolean,
): void {
  for (let j = 0; j < states.length; j++) {
    states[j].update(step.inputOf(states[j]), level * weights[j], relaxation, measuring);
  }
}
