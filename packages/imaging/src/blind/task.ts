// Deblurring whose kernel is estimated first: one task, with one clock and one progress.
import { type ArrayInput, InputError, lazy, likeInput, type LikeInput, type Tensor } from "@csalsa/core";
import { complete, completeAsync, mapSteps, type Progress } from "@csalsa/solvers";
import { readArray } from "../model/measurement.ts";
import { readPicture } from "../model/missing.ts";
import type { PictureOptions } from "../model/options.ts";
import type { PsfOptions } from "../psf/read.ts";
import { after, stopwatch } from "../solve/clock.ts";
import type { Task, TaskResult, TaskRunOptions } from "../solve/task.ts";
import { checkEstimate, estimateOptionsOf, type PsfEstimate, type PsfProgress, psfStepsOn } from "./estimate.ts";

export interface BlindOptions {
  /** Takes `psf` as a guess, and improves it from the picture. A `psf` of "estimate" needs no guess. Default: false. */
  readonly refinePsf?: boolean;
  /** The side of the square that holds an estimated kernel, in pixels. Default: chosen, for blurs of up to about 40. */
  readonly psfSize?: number;
}

export const BLIND_OPTIONS = ["refinePsf", "psfSize"] as const;

type Options = PictureOptions & PsfOptions & BlindOptions & { readonly psf?: ArrayInput | string };

/** The estimate's share of a time limit and of the progress. It takes about this much of a small picture's time. */
export const ESTIMATE_SHARE = 0.75;

/** Whether the kernel is to be estimated. Throws if the options contradict that. */
export function isBlind({ psf, refinePsf = false, psfSize }: Pick<Options, "psf" | keyof BlindOptions>): boolean {
  if (typeof refinePsf !== "boolean") throw new InputError(`refinePsf must be true or false, but is ${refinePsf}`);
  if (refinePsf && psf === "estimate") {
    throw new InputError("refinePsf needs a kernel to start from, such as motion:37,0; an estimate does without it");
  }
  if (refinePsf || psf === "estimate") return true;
  if (psfSize !== undefined)
    throw new InputError("psfSize is for a kernel that is estimated or refined, but this one is given");
  return false;
}

/** The options that take the place of all that led to this kernel. */
export const optionsWithPsf = (psf: Tensor) =>
  ({ psf, psfOrigin: "center", psfBackground: undefined, refinePsf: undefined, psfSize: undefined }) as const;

/** The strength that allows for a kernel's error, and the note on it. A noise level that is given stays as it is. */
export function allowanceFor(
  { strength }: Pick<PsfEstimate, "strength">,
  given: Pick<Options, "sigma" | "epsilon" | "strength">,
): { strength?: number; notes: string[] } {
  if (strength === 1 || given.sigma !== undefined || given.epsilon !== undefined)
    return { strength: given.strength, notes: [] };
  const notes = [`The noise level was raised ${strength} times, to allow for the error of an estimated kernel.`];
  return { strength: strength * (given.strength ?? 1), notes };
}

/** What a run says if a limit ended its estimate. */
export function endingOf({
  outcome,
}: Pick<PsfEstimate, "outcome">): Pick<TaskResult, "status" | "message"> | undefined {
  const during = "during the estimate of the kernel.";
  if (outcome === "cancelled") return { status: outcome, message: `Cancelled ${during}` };
  return outcome === "time-limit" ? { status: outcome, message: `Out of time ${during}` } : undefined;
}

/** The estimate as the first part of a run: its iteration 0. */
export const progressOf = <T>({ fraction, seconds }: PsfProgress, estimate: () => T): Progress<T> => ({
  ...{ iteration: 0, objective: 0, residual: 0, seconds, fraction: ESTIMATE_SHARE * fraction, estimate },
  ...{ lowerBound: () => undefined, operatorCalls: () => ({}) },
});

/** `describe` is the task for a known kernel. */
export function blindTask<Input extends ArrayInput, Given extends Options>(
  input: Input,
  options: Given,
  describe: (input: Input, options: Given) => Task<LikeInput<Input>>,
): Task<LikeInput<Input>> {
  type T = LikeInput<Input>;
  const picture = readPicture(input, options);
  checkEstimate(picture.y, picture.channels, options.psfSize);
  // The caller may change the input before the first run. A copy has its form, but not what its type says of its values.
  const kept = likeInput(readArray("the picture", input, options.shape), input) as ArrayInput as Input;
  const own = { ...options, quantum: picture.quantum, white: options.white ?? picture.typeMaximum };
  // Whatever else is wrong should show before the estimate.
  describe(kept, { ...own, refinePsf: undefined, psfSize: undefined, psf: own.refinePsf ? own.psf : "box:1" });

  const unchanged = lazy(() => ({ ...picture.y, data: picture.y.data.map((value) => value || 0) }));
  const tasks = new WeakMap<object, Task<T>>();
  let known: { estimate: PsfEstimate; task: Task<T> } | undefined;

  function* settle({ signal, timeLimit, threads, onProgress }: TaskRunOptions<T>) {
    if (known) return known;
    const limits = {
      signal,
      threads,
      timeLimit: timeLimit && (timeLimit > 0 ? ESTIMATE_SHARE * timeLimit : timeLimit),
    };
    const steps = psfStepsOn(picture, { ...estimateOptionsOf(own), ...limits });
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      const progress = progressOf(step.value, () => likeInput(unchanged(), kept));
      onProgress?.(progress);
      yield progress;
    }
    const { strength, notes } = allowanceFor(step.value, own);
    const estimate = { ...step.value, notes: [...step.value.notes, ...notes] };
    const settled = { estimate, task: describe(kept, { ...own, ...optionsWithPsf(estimate.psf), strength }) };
    if (!endingOf(step.value)) known = settled;
    return settled;
  }

  /** Settles the kernel, and gives the run that follows with the ways back from it. */
  function* launch(run: TaskRunOptions<T> = {}) {
    const [seconds, share] = [stopwatch(), known ? 0 : ESTIMATE_SHARE];
    const { estimate, task } = yield* settle(run);
    const spent = seconds();
    const watch = (progress: Progress<T>): Progress<T> => ({
      ...progress,
      ...{ seconds: spent + progress.seconds, fraction: share + (1 - share) * progress.fraction },
    });
    const onProgress = run.onProgress && ((progress: Progress<T>) => run.onProgress!(watch(progress)));
    function finish(result: TaskResult<T>): TaskResult<T> {
      tasks.set(result, task);
      const said = {
        notes: [...estimate.notes, ...result.notes],
        warnings: [...estimate.warnings, ...result.warnings],
      };
      // The task knows its results by their identity.
      return Object.assign(result, said, endingOf(estimate), { psf: estimate.psf, seconds: spent + result.seconds });
    }
    return { task, settings: { ...after(spent, run), onProgress }, watch, finish };
  }

  const settled = (): NonNullable<typeof known> => complete(settle({}));
  const forwarded = Object.fromEntries(
    (["problem", "sigma", "epsilon", "leftOut"] as const).map((name) => [
      name,
      { enumerable: true, get: () => settled().task[name] },
    ]),
  );
  const blind: Omit<Task<T>, "problem" | "epsilon" | "leftOut"> = {
    get notes() {
      return [...settled().estimate.notes, ...settled().task.notes];
    },
    get warnings() {
      return [...settled().estimate.warnings, ...settled().task.warnings];
    },
    solve(run) {
      const { task, settings, finish } = complete(launch(run));
      return finish(task.solve(settings));
    },
    async solveAsync(run) {
      const { task, settings, finish } = await completeAsync(launch(run));
      return finish(await task.solveAsync(settings));
    },
    *iterate(run) {
      const { task, settings, watch, finish } = yield* launch(run);
      return yield* mapSteps(task.iterate(settings), watch, finish);
    },
    residualOf: (result) => (tasks.get(result) ?? settled().task).residualOf(result),
  };
  return Object.defineProperties(blind, forwarded) as Task<T>;
}
