// A ball around the data has the solution that a weight on the misfit has. Where the model knows that weight, the run
// takes the weighted form, and the radius is the misfit at which it ends. With coils that takes 30 iterations for 200.
import { norm } from "@csalsa/core";
import {
  dataBallOf,
  iterate,
  mapSteps,
  type Problem,
  type Progress,
  type Result,
  solve,
  solveAsync,
} from "@csalsa/solvers";
import type { HistoryEntry, SolveOptions } from "@csalsa/solvers";
import { rounded } from "../model/notes.ts";
import type { Formulation } from "./formulate.ts";
import type { Method } from "./method.ts";

/** The default of such a run. At 0.01 some scans take three times as long, and gain 0.5 dB at most. */
const TOLERANCE = 0.03;

function weightedMethod(ball: ReturnType<typeof dataBallOf>, weight: number): Method {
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
    problem: (radius) => ball.constrained(radius()),
    solve: (options) => ended(solve(weighted, settings(options))),
    solveAsync: async (options) => ended(await solveAsync(weighted, settings(options))),
    iterate: (options) => mapSteps(iterate(weighted, settings(options)), own<Progress>, ended),
  };
}

/** Within this range of σ, no square or weight leaves that of float32. */
const FLOAT32_SCALE = 1e10;

export function weightedFormulation(
  problem: Problem,
  weight: number,
  sigma: number,
  strength: number,
  notes: readonly string[],
): Formulation {
  const ball = dataBallOf(problem, {});
  const note = `σ was estimated as ${rounded(sigma)}, and the radius is that of the weight which suits it.`;
  return {
    ...{ problem, method: weightedMethod(ball, weight / strength ** 2) },
    relativeNoise: Math.max(sigma, 1 / sigma) < FLOAT32_SCALE ? Math.sqrt(ball.allowed) / norm(ball.law.data) : 0,
    assumptions: { sigma: strength * sigma, notes: [...notes, note] },
  };
}
