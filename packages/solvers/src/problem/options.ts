import {
  checkComputeOptions,
  type ComputeOptions,
  InputError,
  requireAllFinite,
  requireIn,
  requireInteger,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  type Space,
  type Tensor,
} from "@csalsa/core";
import type { Problem } from "./problem.ts";
import type { Progress, Result } from "./result.ts";

/** When to stop, and how to watch. Every solver and every imaging task takes these. */
export interface RunOptions extends ComputeOptions {
  /** The relative error of the objective to aim for. With 0 the run goes on to a limit. Default: `gap`, or else 0.001, with more digits while a run is very cheap. */
  readonly tolerance?: number;
  /** Runs until `lowerBound` proves the objective to be within this share of the optimum. */
  readonly gap?: number;
  /** Default: 2000. */
  readonly maxIterations?: number;
  /** In seconds. Default: none. */
  readonly timeLimit?: number;
  /** An `AbortSignal`, which ends the run with the current estimate and the status "cancelled". */
  readonly signal?: { readonly aborted: boolean };
  /** Called after every iteration. Watching never changes x. */
  readonly onProgress?: (progress: Progress) => void;
  /** With false the result has no `lowerBound`, which saves about five iterations. Default: true. */
  readonly lowerBound?: boolean;
  /** Keeps the multipliers in the result, so that it makes a warmer `start`. Default: false. */
  readonly keepState?: boolean;
}

export interface SolveOptions<X extends Space = Space> extends RunOptions {
  /** A first estimate of x, or the result of a similar problem. Default: derived from the data. */
  readonly start?: Tensor<X["field"]> | Result;
  /** Fixed penalties μ: one for all terms, or one for each. Default: automatic. */
  readonly penalty?: number | readonly number[];
  /** Between 0 and 2, where 1 is plain ADMM. Default: 1.8, and 1 if a term is not convex. */
  readonly relaxation?: number;
  /** With "plain" every term is split at its whole operator, as in the paper. Default: "derived". */
  readonly splitting?: "derived" | "plain";
}

export const DEFAULTS = { tolerance: 1e-3, maxIterations: 2000, relaxation: 1.8 };

/** The names of the options. As records, the compiler keeps these lists whole. */
export const RUN_OPTIONS: Record<keyof RunOptions | "start", true> = {
  ...{ precision: true, threads: true, fft: true, tolerance: true, gap: true, maxIterations: true, timeLimit: true },
  ...{ signal: true, onProgress: true, keepState: true, lowerBound: true, start: true },
};
const KNOWN: Record<keyof SolveOptions, true> = { ...RUN_OPTIONS, penalty: true, relaxation: true, splitting: true };

export const startOf = ({ start }: SolveOptions): Tensor | undefined => (start && "x" in start ? start.x : start);

export function checkOptions(problem: Problem, options: SolveOptions): void {
  const unknown = Object.keys(options).find((name) => !(name in KNOWN));
  if (unknown) throw new InputError(`there is no option ${unknown}; the solver takes ${Object.keys(KNOWN).join(", ")}`);
  checkComputeOptions(options);
  const { tolerance = 0, gap = 1, maxIterations = 1, timeLimit = 0, penalty = 1, relaxation = 1 } = options;
  requireNonNegative("tolerance", tolerance);
  requirePositive("gap", gap);
  if (maxIterations !== Infinity) requireInteger("maxIterations", maxIterations, 1);
  if (timeLimit !== Infinity) requireNonNegative("timeLimit", timeLimit);
  requireOneOf("splitting", options.splitting ?? "derived", ["derived", "plain"]);
  [penalty].flat().forEach((each) => requirePositive("penalty", each));
  if (typeof penalty !== "number" && penalty.length !== problem.terms.length) {
    throw new InputError(`penalty needs one number or ${problem.terms.length}, one a term, but has ${penalty.length}`);
  }
  if (!(relaxation > 0 && relaxation < 2)) {
    throw new InputError(`relaxation must lie between 0 and 2, but is ${relaxation}`);
  }
  const start = startOf(options);
  if (!start) return;
  requireIn("start", problem.domain, start);
  requireAllFinite("start", start.data);
}
