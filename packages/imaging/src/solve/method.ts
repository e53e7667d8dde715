// How a formulation is solved: in one run of the solver, or in the rounds of the non-local prior.
import { lazy, memoize, type Shape } from "@csalsa/core";
import {
  complete,
  completeAsync,
  iterate,
  type Problem,
  type Progress,
  type Result,
  solve,
  solveAsync,
  type SolveOptions,
} from "@csalsa/solvers";
import type { TaskOptions } from "../model/options.ts";
import { nonlocalProblem } from "../nonlocal/problem.ts";
import { iterateNonlocal } from "../nonlocal/run.ts";
import { requireSuitable } from "../nonlocal/suitable.ts";
import type { Formulation } from "./formulate.ts";

export interface Method {
  /** What the task shows as its problem. `radius` gives the misfit of a run, for a method that has no radius before. */
  problem(radius: () => number): Problem;
  solve(options: SolveOptions): Result;
  solveAsync(options: SolveOptions): Promise<Result>;
  iterate(options: SolveOptions): Iterator<Progress, Result | undefined>;
}

/** The method that runs these iterations, in each of the three ways. */
export const methodOfSteps = (
  problem: Method["problem"],
  steps: (options: SolveOptions) => Iterator<Progress, Result>,
): Method => ({
  problem,
  solve: (options) => complete(steps(options)),
  solveAsync: (options) => completeAsync(steps(options)),
  iterate: steps,
});

const convex = ({ problem, method }: Formulation): Method =>
  method ?? {
    problem: () => problem,
    solve: (options) => solve(problem, options),
    solveAsync: (options) => solveAsync(problem, options),
    iterate: (options) => iterate(problem, options),
  };

const nonlocal = /* @__PURE__ */ memoize(({ problem, assumptions }: Formulation): Method => {
  // Only Poisson noise has none.
  const sigma = assumptions.sigma as number;
  return methodOfSteps(
    lazy(() => nonlocalProblem(problem, sigma)),
    (options) => iterateNonlocal(problem, sigma, options),
  );
});

/** Checks at once that the method suits a picture of this shape. */
export function methodFor(shape: Shape, channels: boolean, options: TaskOptions): (formulation: Formulation) => Method {
  if (options.regularizer !== "nonlocal") return convex;
  requireSuitable(shape, channels, options);
  return nonlocal;
}
