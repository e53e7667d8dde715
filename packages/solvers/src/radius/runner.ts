// The short solves of a search.
import { type ComputeOptions, lengthOf } from "@csalsa/core";
import { admm } from "../admm.ts";
import { derive, innerTermOf } from "../plan/derive.ts";
import type { RunOptions, SolveOptions } from "../problem/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { Result } from "../problem/result.ts";

export type Limits = Pick<RunOptions, "precision" | "threads" | "signal" | "timeLimit">;

/** Iterations from nothing, and from the solution an octave away. Twice as many chose no better. */
const ITERATIONS = { cold: 8, warm: 4 };
/** So many times as many where the data term is split, x is constrained, or most of it is unobserved. */
const SLOWER = 3;

export function iterationsFor(penalised: Problem, warm: boolean): number {
  const derivation = derive(penalised);
  const [inner, { method }] = [innerTermOf(derivation), derivation];
  const observed = inner && 2 * lengthOf(inner.operator.codomain) >= lengthOf(penalised.domain);
  const quick = observed || (method.name === "cg" && method.inner);
  return (warm ? ITERATIONS.warm : ITERATIONS.cold) * (quick && penalised.terms.length === 2 ? 1 : SLOWER);
}

/** Runs rough solves under one clock, and remembers whether a limit ended one. */
export class Runner {
  readonly compute: ComputeOptions;
  stopped?: "time-limit" | "cancelled";
  private readonly began = performance.now();

  constructor(private readonly limits: Limits) {
    this.compute = { precision: limits.precision, threads: limits.threads };
  }

  /** It pauses after each iteration. */
  *solve(problem: Problem, options: SolveOptions): Generator<unknown, Result> {
    const { signal, timeLimit } = this.limits;
    const left =
      timeLimit && timeLimit > 0 ? Math.max(0, timeLimit - (performance.now() - this.began) / 1000) : timeLimit;
    const rough = { tolerance: 0, lowerBound: false, keepState: true };
    const result = yield* admm(problem, { ...this.compute, signal, timeLimit: left, ...rough, ...options }, false);
    if (signal?.aborted) this.stopped = "cancelled";
    else if (result.seconds >= (left ?? Infinity)) this.stopped = "time-limit";
    return result;
  }
}
