import { InputError, type Tensor } from "@csalsa/core";
import { recycle } from "@csalsa/kernels";
import { Control, type Verdict } from "./run/monitor.ts";
import { iterateOnce } from "./admm/iteration.ts";
import { buildMachine, type Machine } from "./run/setup.ts";
import { messageOf, warningsOf } from "./run/messages.ts";
import { totalsOf } from "./run/totals.ts";
import { saveState } from "./run/warm-state.ts";
import { checkOptions, DEFAULTS, type SolveOptions } from "./problem/options.ts";
import { derive } from "./plan/derive.ts";
import type { Problem } from "./problem/problem.ts";
import type { HistoryEntry, Progress, Result } from "./problem/result.ts";

/** The one loop behind every solver. It pauses after each iteration, with its progress if `watched`. */
export function* run(
  problem: Problem,
  options: SolveOptions,
  watched: boolean,
): Generator<Progress | undefined, Result, void> {
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  checkOptions(problem, options);
  const { maxIterations = DEFAULTS.maxIterations, timeLimit = Infinity, signal, onProgress } = options;
  const convex = problem.terms.every(({ prox }) => prox.convex);
  const relaxation = options.relaxation ?? (convex ? DEFAULTS.relaxation : 1);
  const machine = buildMachine(derive(problem, options.splitting === "plain"), options);
  const { step, states, splits, workspace } = machine;
  const history: HistoryEntry[] = [];
  let iteration = 0;

  /** Guards what reads the run's memory, which the next iteration overwrites. */
  const during = <T>(own: number, read: () => T): (() => T) => {
    return () => {
      if (own === iteration) return read();
      throw new InputError(`iteration ${own} is over; call the functions of its progress before the next one begins`);
    };
  };

  try {
    const penalties = machine.begin();
    const control = new Control(machine, penalties, options, convex);
    const watching = watched || !!onProgress;
    // A user's code is measured at every iteration, so that a NaN is traced to its source before it spreads.
    const always = watching || splits.some(({ trusted }) => !trusted);
    let verdict: Verdict | undefined;
    while (!verdict) {
      const measuring = ++iteration % 2 === 0 || always;
      iterateOnce(step, states, penalties, relaxation, iteration, measuring);
      const totals = measuring ? totalsOf(splits, step) : undefined;
      verdict = control.review(iteration, totals);
      const entry = totals && { iteration, objective: totals.objective, residual: totals.residual };
      if (entry && (watching || iteration % 2 === 0)) history.push(entry);
      const progress: Progress | undefined =
        entry && watching
          ? {
              ...entry,
              seconds: seconds(),
              fraction: verdict?.status === "converged" ? 1 : control.fraction,
              estimate: during(iteration, () => estimateOf(problem, machine)),
              lowerBound: during(iteration, () => control.lowerBound(iteration)),
              operatorCalls: during(iteration, () => workspace.calls()),
            }
          : undefined;
      if (progress) onProgress?.(progress);
      yield progress;
      if (signal?.aborted) verdict ??= { status: "cancelled" };
      else if (iteration >= maxIterations)
        verdict ??= { status: control.unreachable() ? "infeasible" : "iteration-limit" };
      else if (seconds() >= timeLimit) verdict ??= { status: "time-limit" };
    }
    if (verdict.status === "breakdown" && !Number.isFinite(machine.energy())) step.x.fill(0);
    const assessment = verdict.assessment ?? control.assess();
    const { objective, residual } = assessment;
    if (history.at(-1)?.iteration === iteration) history.pop();
    history.push({ iteration, objective, residual });
    const sound = verdict.status !== "breakdown" && verdict.status !== "infeasible";
    const lowerBound = sound ? control.lowerBound(iteration) : undefined;
    return {
      x: estimateOf(problem, machine, verdict.status === "breakdown"),
      status: verdict.status,
      message: messageOf(verdict, iteration, assessment),
      iterations: iteration,
      objective,
      residual,
      ...(lowerBound === undefined ? {} : { lowerBound }),
      history,
      operatorCalls: workspace.calls(),
      warnings: warningsOf(problem, workspace.precision),
      ...(options.keepState && sound ? { state: saveState(splits) } : {}),
      seconds: seconds(),
    };
  } finally {
    iteration = NaN;
    recycle(workspace.heap);
  }
}

function estimateOf({ domain: { field, shape } }: Problem, machine: Machine, raw = false): Tensor {
  return { field, shape, data: raw ? new Float64Array(machine.step.x) : machine.estimate() };
}
