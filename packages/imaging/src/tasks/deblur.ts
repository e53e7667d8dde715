import { type ArrayInput, InputError, type LikeInput, type Shape, type Tensor } from "@csalsa/core";
import { BLIND_OPTIONS, type BlindOptions, blindTask, isBlind } from "../blind/task.ts";
import { blurOf, type Boundary } from "../model/blur.ts";
import { readPicture } from "../model/missing.ts";
import { PICTURE_OPTIONS, type PictureOptions, requireKnownOptions } from "../model/options.ts";
import { reusing } from "../model/reuse.ts";
import { inDarkSurround, isIntensity, spreadsLightFar } from "../model/wide-field.ts";
import { type PsfOptions, readPsf } from "../psf/read.ts";
import { type PictureModel, restore } from "../solve/restore.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export interface DeblurOptions extends PictureOptions, PsfOptions, BlindOptions {
  /** A kernel of any size with its centre at ⌊k/2⌋, one for each channel, or a description for `makePsf`. */
  readonly psf: ArrayInput | string;
  /** Default: "unknown", which is true of any photograph. */
  readonly boundary?: Boundary;
}

const reusedBlur = /* @__PURE__ */ reusing(blurOf);

/** Describes {@link deblur} without solving it. */
export function deblurTask<Input extends ArrayInput>(picture: Input, options: DeblurOptions): Task<LikeInput<Input>> {
  requireKnownOptions("deblur", options ?? {}, [
    "psf",
    "boundary",
    "normalizePsf",
    "psfBackground",
    "psfOrigin",
    ...PICTURE_OPTIONS,
    ...BLIND_OPTIONS,
  ]);
  if (options?.psf === undefined) throw new InputError('deblur needs a psf: an array, or a text like "gaussian:1.5"');
  if (isBlind(options)) return blindTask(picture, options, deblurTask);
  const { boundary = "unknown" } = options;
  const measurement = readPicture(picture, options);
  const { y, channels } = measurement;
  const { kernel, keepsLevels, notes, warnings } = readPsf(measurement, options.psf, options);
  const operator = reusedBlur(y.field, y.shape, channels, kernel, boundary);
  const wide = spreadsLightFar(measurement, kernel);
  const start = (data: Tensor, whole: Shape): Tensor => (wide ? inDarkSurround(data, whole) : data);
  const model: PictureModel = {
    operator,
    shape: y.shape,
    start: boundary === "unknown" && keepsLevels ? start : undefined,
    notes,
    warnings,
    optics: { kernel, boundary },
    seesLight: (sigma) => wide && isIntensity(y, sigma),
    operatorFor: (shape) => blurOf(y.field, shape, channels, kernel, "unknown"),
  };
  return restore(picture, measurement, model, options);
}

/**
 * The simplest picture that, blurred by the PSF, agrees with this one to within its noise.
 *
 * @example
 * const { x, status } = deblur(photo, { psf: "motion:37,0" });
 * const { x: sharp, psf } = deblur(photo, { psf: "estimate" });
 */
export function deblur<Input extends ArrayInput>(
  picture: Input,
  options: DeblurOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(deblurTask<Input>, picture, options);
}
