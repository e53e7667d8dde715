import { type ArrayInput, InputError, type LikeInput, likeInput, type Tensor } from "@csalsa/core";
import { assemble, type Model } from "../solve/assemble.ts";
import { blurOf, type Boundary } from "../model/blur.ts";
import { MEND_THE_PICTURE, readMeasurement, requireFiniteValues } from "../model/measurement.ts";
import { inDarkSurround, isIntensity, spreadsLightFar } from "../model/wide-field.ts";
import { reusing } from "../model/reuse.ts";
import { noiseOfPicture } from "../noise/estimate.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import { type PsfOptions, readPsf } from "../psf/read.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export interface DeblurOptions extends TaskOptions, PsfOptions {
  /** A kernel of any size with its centre at ⌊k/2⌋, one for each channel, or a description for `makePsf`. */
  readonly psf: ArrayInput | string;
  /** Default: "unknown", which is true of any photograph. */
  readonly boundary?: Boundary;
}

const reusedBlur = /* @__PURE__ */ reusing(blurOf);

/** Describes {@link deblur} without solving it. */
export function deblurTask<Input extends ArrayInput>(picture: Input, options: DeblurOptions): Task<LikeInput<Input>> {
  requireKnownOptions("deblur", options ?? {}, ["psf", "boundary", "normalizePsf", "psfBackground"]);
  if (options?.psf === undefined) throw new InputError('deblur needs a psf: an array, or a text like "gaussian:1.5"');
  const { boundary = "unknown" } = options;
  const measurement = readMeasurement("the picture", picture, options);
  const { y, channels } = measurement;
  requireFiniteValues("the picture", y, MEND_THE_PICTURE);
  const { kernel, keepsLevels, notes } = readPsf(measurement, options.psf, options);
  const operator = reusedBlur(y.field, y.shape, channels, kernel, boundary);
  const wide = spreadsLightFar(measurement, kernel);
  const start = (): Tensor => (wide ? inDarkSurround(y, operator.domain.shape) : y);
  const model: Model = {
    operator,
    shape: y.shape,
    start: boundary === "unknown" && keepsLevels ? start : undefined,
    notes,
    estimateNoise: () => noiseOfPicture(measurement),
    doubt: ({ sigma }) => (wide && isIntensity(y, sigma) ? "nonnegative" : undefined),
  };
  return assemble(measurement, model, options, (x) => likeInput(x, picture));
}

/**
 * The simplest picture that, blurred by the PSF, agrees with this one to within its noise.
 *
 * @example
 * const { x, status } = deblur(photo, { psf: "motion:37,0" });
 */
export function deblur<Input extends ArrayInput>(
  picture: Input,
  options: DeblurOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(deblurTask<Input>, picture, options);
}
