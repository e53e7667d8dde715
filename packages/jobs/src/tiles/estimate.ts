// One kernel for the whole picture, estimated before it is cut, since the overlap of the tiles depends on it.
import { InputError } from "@csalsa/core";
import { checkEstimate, ESTIMATE_SHARE, estimatePsfOfSource, isBlind, progressOf } from "@csalsa/imaging";
import type { Job } from "../request/job.ts";
import { problemAxes, sharedOptions } from "../task/compose.ts";
import { toLibrary } from "../task/axes.ts";
import type { Input } from "../task/input.ts";
import { checkKernelSettings } from "../task/kernel.ts";
import type { Watch } from "../task/solve.ts";
import { divide, type Division } from "./divide.ts";
import { isTiled } from "./geometry.ts";
import { blocksOf } from "./screen.ts";

/** Each slice is shaken in its own way, so its task estimates its kernel. */
function checkSlices({ settings }: Job, { tiling }: Division): void {
  const remedy = "make a file of each, and give them all with --out-dir";
  if (settings.savePsf !== undefined) {
    throw new InputError(`each slice has a kernel of its own, which --save-psf cannot hold; ${remedy}`);
  }
  if (tiling && isTiled(tiling)) {
    throw new InputError(`each slice has a kernel of its own, but these need tiles; raise --memory, or ${remedy}`);
  }
}

/** {@link divide}, with the input's kernel estimated if the job asks for that. A job that must wait for room is not. */
export async function divideWithKernel(
  job: Job,
  given: Input,
  { memory, share }: { memory: number; share: number },
  { signal, onProgress }: Watch,
): Promise<Division & { input: Input }> {
  const { task, settings } = job;
  checkKernelSettings(task, settings);
  const division = { ...(await divide(job, given, memory)), input: given };
  if (!isBlind(settings) || (!division.tiling && division.bytes > share)) return division;
  if (problemAxes(job, given) !== given.axes) return (checkSlices(job, division), division);

  const [blocks, options] = [blocksOf(given), await sharedOptions(job, given)];
  checkEstimate({ field: given.outline.field, shape: blocks.shape }, !!options.channels, settings.psfSize);
  const estimate = await estimatePsfOfSource(blocks, options, {
    ...{ signal, threads: settings.threads, timeLimit: settings.timeLimit && ESTIMATE_SHARE * settings.timeLimit },
    onProgress: (progress) => onProgress?.(progressOf(progress, () => toLibrary(given.read(), given.axes))),
  });
  const input = { ...given, estimate };
  return { ...(await divide(job, input, memory)), input };
}
