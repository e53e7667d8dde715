import type { SolveOptions } from "./problem/options.ts";
import type { Problem } from "./problem/problem.ts";
import type { Progress, Result } from "./problem/result.ts";
import { Run } from "./run/run.ts";

/**
 * The one loop behind every solver: ADMM for min f(x) + Σ gⱼ(Rⱼx), where f is the term inside the x-step, if there is
 * one. With relaxation ρ and a penalty μⱼ for each split, an iteration is
 *
 *     x  = argmin f(x) + Σ ½μⱼ‖Rⱼx − vⱼ + pⱼ/μⱼ‖²
 *     sⱼ = vⱼ + ρ(Rⱼx − vⱼ) + pⱼ/μⱼ
 *     vⱼ = prox of gⱼ/μⱼ at sⱼ
 *     pⱼ = μⱼ(sⱼ − vⱼ)
 *
 * With ρ = 1, one μ and no f, this is the paper's iteration, whose d is −p/μ. It pauses after each iteration, with its
 * progress if `watched`.
 */
export function* admm(
  problem: Problem,
  options: SolveOptions,
  watched: boolean,
): Generator<Progress | undefined, Result, void> {
  const run = new Run(problem, options, watched);
  try {
    const { step, states, penalties, relaxation, stage } = run.begin();
    while (run.next()) {
      step.solve(penalties, stage);
      for (let j = 0; j < states.length; j++) {
        states[j].update(step.inputOf(states[j]), penalties.level * penalties.weights[j], relaxation, stage.measuring);
      }
      yield run.review();
    }
    return run.result();
  } finally {
    run.close();
  }
}
