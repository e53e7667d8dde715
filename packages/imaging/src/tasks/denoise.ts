import { type ArrayInput, identity, type LikeInput, likeInput, spaceOf } from "@csalsa/core";
import { MEND_THE_PICTURE, readMeasurement, requireFiniteValues } from "../model/measurement.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import { noiseOfPicture } from "../noise/estimate.ts";
import { assemble } from "../solve/assemble.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export type DenoiseOptions = TaskOptions;

/** Describes {@link denoise} without solving it. */
export function denoiseTask<Input extends ArrayInput>(
  picture: Input,
  options: DenoiseOptions = {},
): Task<LikeInput<Input>> {
  requireKnownOptions("denoise", options, []);
  const measurement = readMeasurement("the picture", picture, options);
  requireFiniteValues("the picture", measurement.y, MEND_THE_PICTURE);
  const model = { operator: identity(spaceOf(measurement.y)), estimateNoise: () => noiseOfPicture(measurement) };
  return assemble(measurement, model, options, (x) => likeInput(x, picture));
}

/** The simplest picture that agrees with this one to within its noise. */
export function denoise<Input extends ArrayInput>(
  picture: Input,
  options?: DenoiseOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(denoiseTask<Input>, picture, options);
}
