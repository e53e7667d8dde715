// Several runs of the solver, which the caller sees as one: with one clock, one count of iterations and one history.
import type { CallCount } from "@csalsa/core";
import { iterate, type Problem, type Progress, type Result, type SolveOptions, type Status } from "@csalsa/solvers";
import { limitReached } from "./endings.ts";

type Calls = Result["operatorCalls"];

function added(a: Calls, b: Calls): Record<string, CallCount> {
  const sum = { ...a };
  for (const [name, { forward, adjoint }] of Object.entries(b)) {
    sum[name] = { forward: forward + (a[name]?.forward ?? 0), adjoint: adjoint + (a[name]?.adjoint ?? 0) };
  }
  return sum;
}

export class Relay {
  private readonly began = performance.now();
  private done: Pick<Result, "iterations" | "history" | "operatorCalls" | "warnings"> = {
    ...{ iterations: 0, history: [], operatorCalls: {}, warnings: [] },
  };

  constructor(private readonly options: SolveOptions) {}

  limitReached(): Status | undefined {
    return limitReached(this.options, this.done.iterations, this.seconds());
  }

  /** The next run, within what is left of the limits. `fractionOf` places its progress within the whole. */
  *run(problem: Problem, own: SolveOptions, fractionOf: (progress: Progress) => number): Generator<Progress, Result> {
    const [{ done }, { onProgress, timeLimit, maxIterations, ...shared }] = [this, this.options];
    const steps: Iterator<Progress, Result | undefined> = iterate(problem, {
      ...{ ...shared, ...own, lowerBound: false },
      timeLimit: timeLimit && Math.max(0, timeLimit - this.seconds()),
      maxIterations:
        maxIterations === undefined
          ? own.maxIterations
          : Math.min(maxIterations - done.iterations, own.maxIterations ?? Infinity),
    });
    try {
      for (let step = steps.next(); ; step = steps.next()) {
        if (step.done) return this.record(step.value as Result);
        const { iteration, operatorCalls } = step.value;
        const progress: Progress = {
          ...step.value,
          ...{ iteration: done.iterations + iteration, seconds: this.seconds(), fraction: fractionOf(step.value) },
          lowerBound: () => undefined,
          operatorCalls: () => added(done.operatorCalls, operatorCalls()),
        };
        onProgress?.(progress);
        yield progress;
      }
    } finally {
      steps.return?.(undefined);
    }
  }

  private record(result: Result): Result {
    const { iterations, history, operatorCalls, warnings } = this.done;
    this.done = {
      iterations: iterations + result.iterations,
      history: [...history, ...result.history.map((entry) => ({ ...entry, iteration: iterations + entry.iteration }))],
      operatorCalls: added(operatorCalls, result.operatorCalls),
      warnings: [...new Set([...warnings, ...result.warnings])],
    };
    return { ...result, ...this.done, seconds: this.seconds() };
  }

  private seconds(): number {
    return (performance.now() - this.began) / 1000;
  }
}
