// From a job's files and flags to a task of the library.
import { existsSync } from "node:fs";
import { gather, indexMap, InputError, planesOf, type Tensor } from "@csalsa/core";
import { ctTask, deblurTask, denoiseTask, inpaintTask, mriTask, upscaleTask } from "@csalsa/imaging";
import type { RegularizerName, Task, TaskOptions } from "@csalsa/imaging";
import type { RunOptions } from "@csalsa/solvers";
import { type Axes, sliceAxes, spatialAxes, toLibrary } from "./axes.ts";
import { type Box, wholeOf } from "../files/blocks.ts";
import { anglesOf, companionsOf, kernelOf, maskUnder, openCompanion, under } from "./companions.ts";
import { sourceOf } from "../files/read.ts";
import type { Input } from "./input.ts";
import type { Job, Request, Settings } from "../request/job.ts";
import { storageOf } from "./result.ts";
import type { Work } from "./solve.ts";

export function runOptionsOf({ tolerance, gap, maxIterations, timeLimit, precision, threads }: Settings): RunOptions {
  return { tolerance, gap, maxIterations, timeLimit, precision, threads };
}

/** The axes that one problem has. */
export const problemAxes = ({ settings }: Request, { axes }: Pick<Input, "axes">): Axes =>
  settings.slices ? sliceAxes(axes) : axes;

/** The file's spacing in units of its finest step, if the steps differ. */
function spacingOf(job: Request, input: Input): number[] | undefined {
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

/** One row in `every` of a sinogram. */
function thinned(sinogram: Tensor, every: number): Tensor {
  const { field, shape } = sinogram;
  const rows = shape.length - 2;
  const kept = shape.with(rows, Math.ceil(shape[rows] / every));
  const planes = planesOf(sinogram);
  const indices = indexMap([planes, ...kept], [planes, ...shape], (axis, i) => (axis === rows + 1 ? i * every : i));
  return { field, shape: kept, data: gather(sinogram.data, indices) };
}

/** Reads what a box of the input needs, and returns the call that describes its task. */
async function prepare(job: Request, input: Input, box: Box): Promise<() => Task> {
  const { task, settings } = job;
  const axes = problemAxes(job, input);
  const channels = axes.includes("c");
  const y = toLibrary(input.read(box), axes);
  const { noise, sigma, epsilon, strength, levels, synthesis, nonnegative, background } = settings;
  const shared: TaskOptions = {
    ...{ noise, sigma, epsilon, strength, levels, synthesis, nonnegative, background, channels },
    regularizer: settings.regularizer as RegularizerName | undefined,
    spacing: settings.spacing ?? spacingOf(job, input),
    quantum: input.quantum,
  };
  const files = companionsOf(settings);
  const mask = files.mask && toLibrary(maskUnder(files.mask, await openCompanion(files.mask, input), input, box), axes);
  const { boundary, normalizePsf, psfBackground, factor, real, center, size, every = 1 } = settings;
  const blur = { psf: await psfOf(job, input), boundary, normalizePsf, psfBackground };
  switch (task) {
    case "deblur":
      return () => deblurTask(y, { ...shared, ...blur, psf: blur.psf! });
    case "denoise":
      return () => denoiseTask(y, shared);
    case "inpaint":
      return () => inpaintTask(y, { ...shared, mask: mask || undefined });
    case "upscale":
      return () => upscaleTask(y, { ...shared, ...blur, factor });
    case "mri": {
      if (settings.coils && !channels)
        throw new InputError("--coils needs a k-space with an axis of coils; see --axes");
      const maps =
        files.coils && toLibrary(under(files.coils, await openCompanion(files.coils, input), input, box), axes);
      const coils = maps || (channels ? "estimate" : undefined);
      return () => mriTask(y, { ...shared, channels: undefined, mask: mask || undefined, real, coils });
    }
    case "ct": {
      if (spatialAxes(axes).length < 2) throw new InputError("a sinogram needs two axes: angles and columns");
      const angles = (await anglesOf(settings.angles ?? "0:180", y.shape.at(-2)!)).filter((_, i) => i % every === 0);
      return () => ctTask(thinned(y, every), { ...shared, angles, center, size });
    }
  }
}

/** The task of a box of the input, and the seconds that it took to describe, without reading. */
export async function compose(
  job: Request,
  input: Input,
  box: Box = wholeOf(input.outline.shape),
): Promise<{ task: Task; seconds: number }> {
  const describe = await prepare(job, input, box);
  const began = performance.now();
  const task = describe();
  return { task, seconds: (performance.now() - began) / 1000 };
}

export function notesOf(job: Request, input: Input): string[] {
  const spacing = job.settings.spacing ? undefined : spacingOf(job, input);
  const ratio = spacing?.map((step) => Number(step.toPrecision(3))).join(" : ");
  return [
    ...input.notes,
    ...(ratio ? [`The voxels have sides ${ratio}, as the file says; --spacing overrides it.`] : []),
  ];
}

/** A job as one problem. */
export async function workOf(job: Job, input: Input): Promise<Work> {
  const { task, seconds } = await compose(job, input);
  return { task: job.task, solveAsync: task.solveAsync, seconds, notes: notesOf(job, input), ...storageOf(job, input) };
}
