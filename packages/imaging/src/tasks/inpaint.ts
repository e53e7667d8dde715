import { type ArrayInput, type LikeInput, likeInput, spaceOf } from "@csalsa/core";
import { mask } from "@csalsa/operators";
import { type MaskInput, readMeasurement } from "../model/measurement.ts";
import { withMissing } from "../model/missing.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import { noiseOfPicture } from "../noise/estimate.ts";
import { assemble } from "../solve/assemble.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export interface InpaintOptions extends TaskOptions {
  /** Not zero where the picture was observed; it may leave out the channels. NaN pixels are missing in any case. */
  readonly mask?: MaskInput;
}

/** Describes {@link inpaint} without solving it. */
export function inpaintTask<Input extends ArrayInput>(
  picture: Input,
  options: InpaintOptions = {},
): Task<LikeInput<Input>> {
  requireKnownOptions("inpaint", options, ["mask"]);
  const measurement = withMissing(readMeasurement("the picture", picture, options), options.mask);
  const { y, observed } = measurement;
  const model = {
    operator: mask(spaceOf(y), observed),
    notes: observed.data.includes(0) ? [] : ["No pixel is missing, so the picture was only denoised."],
    estimateNoise: () => noiseOfPicture(measurement),
  };
  return assemble(measurement, model, options, (x) => likeInput(x, picture));
}

/** The simplest picture that agrees with the observed pixels to within their noise. With `sigma: 0` it keeps them. */
export function inpaint<Input extends ArrayInput>(
  picture: Input,
  options?: InpaintOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(inpaintTask<Input>, picture, options);
}
