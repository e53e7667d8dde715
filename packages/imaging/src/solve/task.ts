import type { Precision, Tensor } from "@csalsa/core";
import { type Problem, type Progress, type Result, RUN_OPTIONS, type RunOptions } from "@csalsa/solvers";
import { after, stopwatch } from "./clock.ts";

/** What a task took for the noise, and what else it assumed. */
export interface Assumptions {
  /** Given or estimated, times `strength`. Absent for Poisson noise. */
  readonly sigma?: number;
  /** The bound on the result's `residual`. Under the non-local prior it bounds only the first estimate. */
  readonly epsilon: number;
  /** What was assumed or changed, in words. */
  readonly notes: readonly string[];
}

/** The solver's result, in which x is the picture, in the form and the units of the input. */
export interface TaskResult<T = Tensor> extends Result<T>, Assumptions {
  /** Given, or chosen from the data. */
  readonly precision: Precision;
  /** As the task's. It is made when first read, and a copy of the result does not carry it. */
  readonly leftOut: Tensor<"real">;
  /** The opacity of x from 0 to 1, without channels, if the picture had any. */
  readonly alpha?: Tensor<"real">;
  /** The kernel, if it was estimated or refined. */
  readonly psf?: Tensor<"real">;
  /** From `ct`: the column of the axis of rotation, as given or found. */
  readonly center?: number;
}

export interface TaskRunOptions<T = unknown> extends Omit<RunOptions, "onProgress"> {
  /** Called after every iteration. Its `estimate()` is the picture. */
  readonly onProgress?: (progress: Progress<T>) => void;
  /** An earlier result of the same size, to start warm. The kernel, the noise and the regulariser may differ. */
  readonly start?: TaskResult<T>;
}

/**
 * An imaging problem that is ready to be explained or solved, any number of times. Where the radius is to be chosen,
 * the first run does that, within its limits; reading `problem`, `sigma`, `epsilon` or `notes` before that does it at once.
 */
export interface Task<T = Tensor> extends Assumptions {
  /** For `explain` and `checkConvergence`. Its x may have a margin, or be wavelet coefficients. */
  readonly problem: Problem;
  /** In the data's shape: zero where a value is used, and otherwise why not, as an index into `leftOutReasons`. */
  readonly leftOut: Tensor<"real">;
  /** What is doubtful before any solve. A result's `warnings` begin with these. */
  readonly warnings: readonly string[];
  solve(options?: TaskRunOptions<T>): TaskResult<T>;
  solveAsync(options?: TaskRunOptions<T>): Promise<TaskResult<T>>;
  iterate(options?: TaskRunOptions<T>): Generator<Progress<T>, TaskResult<T>, void>;
  /** Bx − y in the data's own shape, zero where nothing was observed. */
  residualOf(result: TaskResult<T>): Tensor;
}

/** The one-line form of a task: its options describe the problem, or steer the run. */
export function solveAtOnce<Input, Options, T>(
  describe: (input: Input, options: Options) => Task<T>,
  input: Input,
  options?: Options & TaskRunOptions<T>,
): TaskResult<T> {
  const part = (run: boolean): object =>
    Object.fromEntries(Object.entries(options ?? {}).filter(([name]) => name in RUN_OPTIONS === run));
  const seconds = stopwatch();
  const task = describe(input, part(false) as Options);
  const spent = seconds();
  const result = task.solve(after(spent, part(true)));
  // The task knows its results by their identity.
  return Object.assign(result, { seconds: spent + result.seconds });
}
