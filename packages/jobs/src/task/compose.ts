// From a job's files and flags to a task of the library.
import { existsSync } from "node:fs";
import { InputError, type Tensor } from "@csalsa/core";
import { ctTask, deblurTask, denoiseTask, inpaintTask, mriTask, optionsWithPsf, upscaleTask } from "@csalsa/imaging";
import type { CtOptions, DeblurOptions, MriOptions, RegularizerName, Task, UpscaleOptions } from "@csalsa/imaging";
import { type Box, wholeOf } from "../files/blocks.ts";
import { sourceOf } from "../files/read.ts";
import { openStored } from "../files/stored.ts";
import type { Request } from "../request/job.ts";
import { type Settings, type TaskName, taskOptionsOf } from "../request/settings.ts";
import { type Axes, sliceAxes, spatialAxes, stepsAlong, toLibrary } from "./axes.ts";
import { companionsOf, kernelOf, openCompanion, under } from "./companions.ts";
import type { Input } from "./input.ts";
import { gridOf, placeOf, voxelsOf } from "./optics.ts";
import { scanOptions, thinned } from "./scan.ts";
import { transferOf } from "./transfer.ts";

type Options = DeblurOptions & UpscaleOptions & MriOptions & CtOptions;

/** Each refuses an option that it does not take, unless that is undefined. */
const TASKS: Record<TaskName, (y: Tensor, options: Options) => Task> = {
  deblur: deblurTask,
  denoise: denoiseTask,
  inpaint: inpaintTask,
  upscale: upscaleTask,
  mri: mriTask,
  ct: ctTask,
};

/** The axes that one problem has. */
export const problemAxes = (_: Request, { axes }: Pick<Input, "axes">): Axes => sliceAxes(axes);

/** The file's spacing in units of its finest step, if the steps differ. */
export function spacingOf(job: Request, input: Input): number[] | undefined {
  if (job.settings.voxelSize) return undefined;
  const steps = stepsAlong(input.outline.spacing, input.axes) ?? [];
  const ratios = steps.map((step) => step / Math.min(...steps));
  // Headers round their steps, and the fitted scales of a telescope's square pixels differ by up to 0.9%.
  return ratios.some((ratio) => ratio > 1.01) ? ratios : undefined;
}

export async function psfOf(job: Request, input: Input): Promise<Tensor | string | undefined> {
  if (input.estimate) return input.estimate.psf;
  const { psf: name } = companionsOf(job.settings);
  if (name === undefined) return job.settings.psf;
  if (!existsSync(sourceOf(name).path)) {
    throw new InputError(`--psf ${name} is neither a file nor like gaussian:1.5, box:9, disk:4 or motion:37,0`);
  }
  const axes = problemAxes(job, input);
  const like = axes !== input.axes ? { ...input, axes: axes.replaceAll("-", "") } : input;
  const grid = job.task === "deblur" ? gridOf(job, await openStored(name), input, axes) : undefined;
  // The pages of a stack, or the cells of a picture, may be a grid too.
  return grid ?? kernelOf(await openCompanion(name, like), spatialAxes(axes).length);
}

async function coilNoiseOf(settings: Settings): Promise<MriOptions["coilNoise"]> {
  const { coilNoise: name } = companionsOf(settings);
  return name === undefined
    ? (settings.coilNoise as "estimate" | "white" | undefined)
    : (await openStored(name)).read();
}

/** Options that take the place of those from the settings and the files. */
export type Overrides = Partial<Options>;

/** The options that hold for any box of the input. */
export async function sharedOptions(job: Request, input: Input): Promise<Options> {
  const { task, settings } = job;
  const given = taskOptionsOf(task, settings);
  return {
    ...input.implied,
    ...given,
    ...(await voxelsOf(job, input)).voxels,
    regularizer: given.regularizer as RegularizerName | undefined,
    transfer: transferOf(given.transfer),
    spacing: given.spacing ?? spacingOf(job, input),
    quantum: input.quantum,
    channels: problemAxes(job, input).includes("c") && task !== "mri",
    psf: (given.psf && (await psfOf(job, input)))!,
    coilNoise: await coilNoiseOf(given),
    ...{ mask: undefined, coils: undefined, angles: undefined },
    ...{ flat: undefined, dark: undefined, trajectory: undefined },
    ...(input.estimate && optionsWithPsf(input.estimate.psf)),
  };
}

/** The mask and the alpha of a box, as the library takes them. */
export function coverOf({ mask, alpha }: Input, axes: Axes, box: Box): Pick<Options, "mask" | "alpha"> {
  return {
    mask: mask && toLibrary(mask.under(box), axes),
    alpha: alpha && toLibrary(alpha(box), axes.replace("c", "-")),
  };
}

/** Reads what a box of the input needs, and returns the call that describes its task. */
export async function compose(
  job: Request,
  input: Input,
  box: Box = wholeOf(input.outline.shape),
  overrides: Overrides = {},
): Promise<() => Task> {
  if (input.samples) {
    const { kSpace, ...arrays } = input.samples;
    const options = { ...(await sharedOptions(job, input)), ...arrays, ...overrides };
    return () => mriTask(kSpace, options);
  }
  const { task, settings } = job;
  const given = taskOptionsOf(task, settings);
  const axes = problemAxes(job, input);
  const channels = axes.includes("c");
  if (given.coils && !channels) throw new InputError("--coils needs a k-space with an axis of coils; see --axes");
  const y = toLibrary(input.read(box), axes);
  const { coils } = companionsOf(given);
  const maps =
    coils === undefined ? undefined : toLibrary(under(coils, await openCompanion(coils, input), input, box), axes);
  const options = {
    ...(await sharedOptions(job, input)),
    ...coverOf(input, axes, box),
    whole: given.psf === undefined ? undefined : placeOf(input, box),
    coils: maps ?? (channels && task === "mri" ? ("estimate" as const) : undefined),
    ...(task === "ct" && (await scanOptions(job, input, box, y.shape))),
    ...overrides,
  };
  return () => TASKS[task](task === "ct" ? thinned(y, settings.every) : y, options);
}
