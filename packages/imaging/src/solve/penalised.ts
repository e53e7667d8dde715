// Solving with the misfit as a penalty. The result also solves the problem whose radius is its own misfit, and takes far
// fewer iterations wherever the x-step cannot hold the ball.
import { mix, norm2, type Tensor } from "@csalsa/core";
import { iterate, type Problem, type Progress, type Result, type SolveOptions } from "@csalsa/solvers";
import { type Method, methodOfSteps } from "./method.ts";

/** Without a `tolerance`, a run also ends once the picture moves by no more than `allowed` in so many iterations. */
interface Settling {
  readonly iterations: number;
  readonly words: string;
  allowed(picture: Float64Array): number;
}

/**
 * This takes 30 to 70 iterations, and leaves 0.2 dB or less on most specimens. The objective is no guide: it is mostly
 * the misfit of the noise in a dim stack, and goes on falling for 500 iterations in a bright one.
 */
const OF_COUNTS: Settling = { iterations: 10, words: "3%", allowed: (picture) => 0.03 * norm2(picture) };

/** The iterations after this take most of the conjugate gradients' steps, and gain less than 0.05 dB. */
const withinNoise = (sigma: number): Settling => ({
  iterations: 4,
  words: "the noise",
  allowed: (picture) => sigma * Math.sqrt(picture.length),
});

/** From the unknown to the picture without its margin, which may go on moving for long. */
type Shown = (unknown: Tensor) => Tensor;

/** The iterations, until the solver's own rule or a limit ends them, or the estimate has settled. */
function* untilSettled(problem: Problem, run: SolveOptions, rule: Settling, shown: Shown): Generator<Progress, Result> {
  let [earlier, settled]: [Float64Array | undefined, boolean] = [undefined, false];
  function onProgress(progress: Progress): void {
    if (progress.iteration % rule.iterations === 0) {
      const { data } = shown(progress.estimate());
      settled = !!earlier && norm2(mix(1, data, -1, earlier)) <= rule.allowed(data);
      earlier = data;
    }
    run.onProgress?.(progress);
  }
  const signal = {
    get aborted() {
      return settled || !!run.signal?.aborted;
    },
  };
  const result = yield* iterate(problem, { ...run, signal, onProgress });
  if (!settled || result.status !== "cancelled") return result;
  const moved = `${rule.words} in the last ${rule.iterations}`;
  const message = `The picture settled after ${result.iterations} iterations: it moved by less than ${moved}.`;
  return { ...result, status: "converged", message };
}

export interface Penalised {
  readonly problem: Problem;
  /** Absent for counts. */
  readonly sigma?: number;
  /** Default: automatic. */
  readonly penalty?: readonly number[];
  readonly shown: Shown;
  /** ‖Bx − y‖, or the deviance. */
  radiusOf(result: Result, run: SolveOptions): number;
}

export function penalisedMethod({ problem, sigma, penalty, radiusOf, shown }: Penalised): Method {
  function* steps(run: SolveOptions): Generator<Progress, Result> {
    const [settings, rule] = [{ ...run, penalty }, sigma === undefined ? OF_COUNTS : withinNoise(sigma)];
    const byDefault = run.tolerance === undefined && run.gap === undefined;
    const result = yield* byDefault ? untilSettled(problem, settings, rule, shown) : iterate(problem, settings);
    const residual = radiusOf(result, run);
    return { ...result, residual, history: result.history.with(-1, { ...result.history.at(-1)!, residual }) };
  }
  return methodOfSteps(() => problem, steps);
}
