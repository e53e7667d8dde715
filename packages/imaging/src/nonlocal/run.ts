// The non-local prior as plug-and-play ADMM: from the result of TV, a few iterations under each filter of a schedule.
import { handOver, InputError, type LinearOp, type Tensor } from "@csalsa/core";
import { collaborativeFilter } from "@csalsa/prox";
import type { Problem, Progress, Result, SolveOptions, Status } from "@csalsa/solvers";
import { groupsOn, nonlocalModel } from "./problem.ts";
import { Relay } from "./relay.ts";
import { denoisingRounds, restoringRounds, WIENER_WEIGHT } from "./schedule.ts";

/** For progress: TV takes about this share of the time of a deblurring. */
const FIRST_SHARE = 0.2;

const ENDINGS: Partial<Record<Status, (when: string) => string>> = {
  cancelled: (when) => `Cancelled ${when}.`,
  "iteration-limit": (when) => `Not finished ${when}; allow more iterations.`,
  "time-limit": (when) => `Out of time ${when}; allow more time.`,
};

function ended(result: Result, status: Status, stage: string): Result {
  const when = `after ${result.iterations} iteration${result.iterations === 1 ? "" : "s"}, ${stage}`;
  return { ...result, status, message: ENDINGS[status]?.(when) ?? result.message };
}

/** In the place of `iterate(convex, options)`, where `convex` is the task's problem under TV. */
export function* iterateNonlocal(convex: Problem, sigma: number, options: SolveOptions): Generator<Progress, Result> {
  if (options.gap !== undefined) {
    throw new InputError("gap needs a lower bound, and the nonlocal regularizer has none; leave it out, or use tv");
  }
  const relay = new Relay(options);
  const compute = { precision: options.precision, threads: options.threads };
  const { data, reach, denoises, problemWith, settingsAt } = nonlocalModel(convex, sigma, compute);

  // Noisy data match better than their TV estimate, whose flat patches are all alike: by 0.7 dB at σ = 35 of 255.
  let latest = denoises ? undefined : yield* relay.run(convex, {}, ({ fraction }) => FIRST_SHARE * fraction);
  if (latest) {
    const status = latest.status === "converged" ? relay.limitReached() : latest.status;
    if (status) return ended(latest, status, "with the first estimate, by TV alone");
  }
  // The state of TV is the one that makes a warm start.
  const state = latest?.state;
  const rounds = latest ? restoringRounds(latest.x, sigma, reach, compute) : denoisingRounds(sigma);
  const [share, planned] = [denoises ? 0 : FIRST_SHARE, rounds.length];

  let groups: LinearOp | undefined;
  for (const [i, { level, iterations, regroups, wiener }] of rounds.entries()) {
    const [estimate, before]: [Tensor, number] = [latest?.x ?? data, latest?.iterations ?? 0];
    if (regroups || !groups) groups = groupsOn(convex, estimate);
    const problem = problemWith(
      collaborativeFilter(groups, wiener ? { pilot: handOver(estimate), weight: WIENER_WEIGHT } : {}),
    );
    const last = i === planned - 1;
    latest = yield* relay.run(
      problem,
      {
        start: denoises ? data : i === 0 ? estimate : latest,
        ...settingsAt(problem, level),
        ...{ tolerance: 0, maxIterations: iterations, keepState: !denoises && !last },
      },
      ({ iteration }) => 1 - ((1 - share) * (planned - i - iteration / iterations)) / planned,
    );
    const complete: boolean = latest.status === "iteration-limit" && latest.iterations === before + iterations;
    const status = !complete ? latest.status : last ? undefined : relay.limitReached();
    if (status) return ended({ ...latest, state }, status, "with the non-local prior only partly applied");
  }
  const message = `Finished after ${latest!.iterations} iterations. The non-local prior is not convex, so there is no lower bound.`;
  return { ...latest!, state, status: "converged", message };
}
