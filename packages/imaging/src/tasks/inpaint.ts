import { type ArrayInput, identity, type LikeInput, spaceOf } from "@csalsa/core";
import { readPicture } from "../model/missing.ts";
import { PICTURE_OPTIONS, type PictureOptions, requireKnownOptions } from "../model/options.ts";
import { restore } from "../solve/restore.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export type InpaintOptions = PictureOptions;

/** Describes {@link inpaint} without solving it. */
export function inpaintTask<Input extends ArrayInput>(
  picture: Input,
  options: InpaintOptions = {},
): Task<LikeInput<Input>> {
  requireKnownOptions("inpaint", options, PICTURE_OPTIONS);
  const given = readPicture(picture, options);
  const notes = given.codes.some(Boolean) ? [] : ["No pixel is missing, so the picture was only denoised."];
  return restore(picture, given, { operator: identity(spaceOf(given.y)), notes }, options);
}

/** The simplest picture that agrees with the observed pixels to within their noise. With `sigma: 0` it keeps them. */
export function inpaint<Input extends ArrayInput>(
  picture: Input,
  options?: InpaintOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(inpaintTask<Input>, picture, options);
}
