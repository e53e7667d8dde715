import type { Space, TensorIn } from "@csalsa/core";
import type { SolveOptions } from "./problem/options.ts";
import { type Plan, problemOf } from "./plan/plan.ts";
import type { Problem } from "./problem/problem.ts";
import type { Progress, Result } from "./problem/result.ts";
import { admm } from "./admm.ts";
import { complete, completeAsync, nextTurn } from "./run/complete.ts";

/** Solves a problem by ADMM, with steps derived from its structure, automatic penalties and automatic stopping. */
export function solve<X extends Space>(
  problem: Problem<X> | Plan<X>,
  options: SolveOptions<NoInfer<X>> = {},
): Result<TensorIn<X>> {
  return complete(admm(problemOf("solve", problem), options, false));
}

/** {@link solve}, letting the event loop turn between iterations. The result is the same. */
export async function solveAsync<X extends Space>(
  problem: Problem<X> | Plan<X>,
  options: SolveOptions<NoInfer<X>> = {},
): Promise<Result<TensorIn<X>>> {
  const steps = admm(problemOf("solveAsync", problem), options, false);
  await nextTurn();
  return completeAsync(steps);
}

/** {@link solve}, one iteration at a time. The generator returns the result; leaving the loop early is fine. */
export function iterate<X extends Space>(
  problem: Problem<X> | Plan<X>,
  options: SolveOptions<NoInfer<X>> = {},
): Generator<Progress<TensorIn<X>>, Result<TensorIn<X>>, void> {
  return admm(problemOf("iterate", problem), options, true) as Generator<Progress, Result, void>;
}
