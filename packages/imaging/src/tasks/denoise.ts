import { type ArrayInput, identity, type LikeInput, spaceOf } from "@csalsa/core";
import { readPicture } from "../model/missing.ts";
import { PICTURE_OPTIONS, type PictureOptions, requireKnownOptions } from "../model/options.ts";
import { restore } from "../solve/restore.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export type DenoiseOptions = PictureOptions;

/** Describes {@link denoise} without solving it. */
export function denoiseTask<Input extends ArrayInput>(
  picture: Input,
  options: DenoiseOptions = {},
): Task<LikeInput<Input>> {
  requireKnownOptions("denoise", options, PICTURE_OPTIONS);
  const given = readPicture(picture, options);
  return restore(picture, given, { operator: identity(spaceOf(given.y)) }, options);
}

/** The simplest picture that agrees with this one to within its noise. */
export function denoise<Input extends ArrayInput>(
  picture: Input,
  options?: DenoiseOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(denoiseTask<Input>, picture, options);
}
