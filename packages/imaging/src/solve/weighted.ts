// A ball around the data has the solution that a weight on the misfit has. Where the model knows that weight, the run
// takes the weighted form, and the radius is the misfit at which it ends. With coils that takes 30 iterations for 200.
import { dataBallOf, iterate, type Problem, type Progress, type Result, solve, solveAsync } from "@csalsa/solvers";
import type { HistoryEntry, SolveOptions } from "@csalsa/solvers";
import type { Method } from "./method.ts";

/** The default of such a run. At 0.01 some scans take three times as long, and gain 0.5 dB at most. */
const TOLERANCE = 0.03;

export function weightedMethod(problem: Problem, weight: number, radius: () => number): Method {
  const ball = dataBallOf(problem, {});
  const weighted = ball.penalised(weight);
  const own = <T extends Omit<HistoryEntry, "iteration">>(entry: T): T => ({
    ...entry,
    objective: entry.objective - 0.5 * weight * entry.residual ** 2,
  });
  const ended = (result: Result): Result => ({ ...own(result), history: result.history.map(own) });
  const settings = ({ onProgress, tolerance = TOLERANCE, ...others }: SolveOptions): SolveOptions => ({
    ...{ ...others, tolerance },
    onProgress: onProgress && ((progress: Progress) => onProgress(own(progress))),
  });
  return {
    problem: () => ball.constrained(radius()),
    solve: (options) => ended(solve(weighted, settings(options))),
    solveAsync: async (options) => ended(await solveAsync(weighted, settings(options))),
    *iterate(options) {
      const steps: Iterator<Progress, Result | undefined> = iterate(weighted, settings(options));
      try {
        for (let step = steps.next(); ; step = steps.next()) {
          if (step.done) return ended(step.value as Result);
          yield own(step.value);
        }
      } finally {
        steps.return?.(undefined);
      }
    },
  };
}
