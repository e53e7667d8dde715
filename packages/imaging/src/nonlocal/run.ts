// The non-local prior as plug-and-play ADMM: from the result of TV, a few iterations under each filter of a schedule.
import { InputError, type LinearOp } from "@csalsa/core";
import { checkOptions, type Problem, type Progress, type Result, type SolveOptions } from "@csalsa/solvers";
import { iterateDenoising } from "./denoise.ts";
import { finished, interrupted } from "./endings.ts";
import { filterOf, groupsOn } from "./filter.ts";
import { nonlocalModel } from "./problem.ts";
import { Relay } from "./relay.ts";
import { roundsFrom } from "./schedule.ts";

/** For progress: TV takes about this share of the time of a deblurring. */
const FIRST_SHARE = 0.2;

/** In the place of `iterate(convex, options)`, where `convex` is the task's problem under TV. */
export function* iterateNonlocal(convex: Problem, sigma: number, options: SolveOptions): Generator<Progress, Result> {
  checkOptions(convex, options);
  if (options.gap !== undefined) {
    throw new InputError("gap needs a lower bound, and the nonlocal regularizer has none; leave it out, or use tv");
  }
  const relay = new Relay(options);
  const compute = { precision: options.precision, threads: options.threads };
  const { data, reach, denoises, problemWith, settingsAt } = nonlocalModel(convex, sigma, compute);
  if (denoises) return yield* iterateDenoising(convex.domain, data, sigma, options);

  let latest = yield* relay.run(convex, {}, ({ fraction }) => FIRST_SHARE * fraction);
  const early = latest.status === "converged" ? relay.limitReached() : latest.status;
  if (early) return interrupted(latest, early, false);
  // A later run starts with TV, so it is TV's state that makes it warm.
  const { state } = latest;
  const rounds = roundsFrom(latest.x, sigma, reach, compute);

  let groups: LinearOp | undefined;
  for (const [i, { level, iterations, regroups, wiener }] of rounds.entries()) {
    const [{ x, iterations: before }, last] = [latest, i === rounds.length - 1];
    if (regroups || !groups) groups = groupsOn(convex.domain, x);
    const problem = problemWith(filterOf(groups, wiener ? x : undefined));
    const own = { start: i === 0 ? x : latest, tolerance: 0, maxIterations: iterations, keepState: !last };
    const fractionOf = ({ iteration }: Progress): number =>
      1 - (1 - FIRST_SHARE) * (1 - (i + iteration / iterations) / rounds.length);
    latest = yield* relay.run(problem, { ...own, ...settingsAt(problem, level) }, fractionOf);
    const whole = latest.status === "iteration-limit" && latest.iterations === before + iterations;
    const status = !whole ? latest.status : last ? undefined : relay.limitReached();
    if (status) return interrupted({ ...latest, state }, status, true);
  }
  return finished({ ...latest, state });
}
