// From a job's files and flags to a task of the library.
import { existsSync } from "node:fs";
import { gather, indexMap, InputError, planesOf, type Tensor } from "@csalsa/core";
import { ctTask, deblurTask, denoiseTask, inpaintTask, mriTask, upscaleTask } from "@csalsa/imaging";
import type { CtOptions, DeblurOptions, MriOptions, RegularizerName, Task, UpscaleOptions } from "@csalsa/imaging";
import { type Box, wholeOf } from "../files/blocks.ts";
import { sourceOf } from "../files/read.ts";
import { openStored } from "../files/stored.ts";
import type { Request } from "../request/job.ts";
import { settingGroups, type Settings, type TaskName, taskOptionsOf } from "../request/settings.ts";
import { type Axes, sliceAxes, spatialAxes, toLibrary } from "./axes.ts";
import { anglesOf, companionsOf, kernelOf, openCompanion, under } from "./companions.ts";
import type { Input } from "./input.ts";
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
export const problemAxes = ({ settings }: Request, { axes }: Pick<Input, "axes">): Axes =>
  settings.slices ? sliceAxes(axes) : axes;

/** The file's spacing in units of its finest step, if the steps differ. */
export function spacingOf(job: Request, input: Input): number[] | undefined {
  const { spacing = [] } = input.outline;
  if (spacing.length !== spatialAxes(input.axes).length) return undefined;
  const steps = spacing.slice(job.settings.slices ? 1 : 0);
  return new Set(steps).size > 1 ? steps.map((step) => step / Math.min(...steps)) : undefined;
}

export async function psfOf(job: Request, input: Input): Promise<Tensor | string | undefined> {
  const { psf: name } = companionsOf(job.settings);
  if (name === undefined) return job.settings.psf;
  if (!existsSync(sourceOf(name).path)) {
    throw new InputError(`--psf ${name} is neither a file nor like gaussian:1.5, box:9, disk:4 or motion:37,0`);
  }
  const axes = problemAxes(job, input);
  const like = job.settings.slices ? { ...input, axes: axes.replaceAll("-", "") } : input;
  return kernelOf(await openCompanion(name, like), spatialAxes(axes).length);
}

async function coilNoiseOf(settings: Settings): Promise<MriOptions["coilNoise"]> {
  const { coilNoise: name } = companionsOf(settings);
  return name === undefined
    ? (settings.coilNoise as "estimate" | "white" | undefined)
    : (await openStored(name)).read();
}

/** One row in `every` of a sinogram. */
function thinned(sinogram: Tensor, every: number): Tensor {
  const { field, shape } = sinogram;
  const rows = shape.length - 2;
  const kept = shape.with(rows, Math.ceil(shape[rows] / every));
  const planes = planesOf(sinogram);
  const indices = indexMap([planes, ...kept], [planes, ...shape], (axis, i) => (axis === rows + 1 ? i * every : i));
  return { field, shape: kept, data: gather(sinogram.data, indices) };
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
    regularizer: given.regularizer as RegularizerName | undefined,
    transfer: transferOf(given.transfer),
    spacing: given.spacing ?? spacingOf(job, input),
    quantum: input.quantum,
    channels: problemAxes(job, input).includes("c") && task !== "mri",
    psf: (given.psf && (await psfOf(job, input)))!,
    coilNoise: await coilNoiseOf(given),
    ...{ mask: undefined, coils: undefined, angles: undefined },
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
  const { task, settings } = job;
  const given = taskOptionsOf(task, settings);
  const axes = problemAxes(job, input);
  const channels = axes.includes("c");
  if (given.coils && !channels) throw new InputError("--coils needs a k-space with an axis of coils; see --axes");
  if (task === "ct" && spatialAxes(axes).length < 2)
    throw new InputError("a sinogram needs two axes: angles and columns");
  const y = toLibrary(input.read(box), axes);
  const { angles = settingGroups.Measurement.angles.default, every = 1 } = settings;
  const { coils } = companionsOf(given);
  const maps =
    coils === undefined ? undefined : toLibrary(under(coils, await openCompanion(coils, input), input, box), axes);
  const options = {
    ...(await sharedOptions(job, input)),
    ...coverOf(input, axes, box),
    coils: maps ?? (channels && task === "mri" ? ("estimate" as const) : undefined),
    angles: task === "ct" ? (await anglesOf(angles, y.shape.at(-2)!)).filter((_, i) => i % every === 0) : undefined,
    ...overrides,
  };
  return () => TASKS[task](task === "ct" ? thinned(y, every) : y, options);
}
