import type { Space, TensorIn } from "@csalsa/core";
import type { SolveOptions } from "./problem/options.ts";
import { type Plan, problemOf } from "./plan/plan.ts";
import type { Problem } from "./problem/problem.ts";
import type { Progress, Result } from "./problem/result.ts";
import { admm } from "./admm.ts";

/** Milliseconds of work between two turns of the event loop. */
const SLICE = 20;

/** Solves a problem by ADMM, with steps derived from its structure, automatic penalties and automatic stopping. */
export function solve<X extends Space>(
  problem: Problem<X> | Plan<X>,
  options: SolveOptions<NoInfer<X>> = {},
): Result<TensorIn<X>> {
  const steps = admm(problemOf("solve", problem), options, false);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

const nextTurn = (): Promise<void> =>
  new Promise((resolve) => (typeof setImmediate === "function" ? setImmediate(resolve) : setTimeout(resolve)));

/** {@link solve}, letting the event loop turn between iterations. The result is the same. */
export async function solveAsync<X extends Space>(
  problem: Problem<X> | Plan<X>,
  options: SolveOptions<NoInfer<X>> = {},
): Promise<Result<TensorIn<X>>> {
  const steps = admm(problemOf("solveAsync", problem), options, false);
  for (;;) {
    await nextTurn();
    const due = performance.now() + SLICE;
    do {
      const { done, value } = steps.next();
      if (done) return value;
    } while (performance.now() < due);
  }
}

/** {@link solve}, one iteration at a time. The generator returns the result; leaving the loop early is fine. */
export function iterate<X extends Space>(
  problem: Problem<X> | Plan<X>,
  options: SolveOptions<NoInfer<X>> = {},
): Generator<Progress<TensorIn<X>>, Result<TensorIn<X>>, void> {
  return admm(problemOf("iterate", problem), options, true) as Generator<Progress, Result, void>;
}
