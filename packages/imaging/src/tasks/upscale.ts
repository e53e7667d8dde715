import {
  type ArrayInput,
  type Field,
  InputError,
  type LikeInput,
  type LinearOp,
  multiply,
  requireInteger,
  type Shape,
  showShape,
  sizeOf,
  type Tensor,
} from "@csalsa/core";
import { MAX_HEAP_BYTES } from "@csalsa/kernels";
import { subsample } from "@csalsa/operators";
import { blurOf, type Boundary } from "../model/blur.ts";
import { resampled } from "../model/margin.ts";
import { perSpatialAxis } from "../model/measurement.ts";
import { readPicture } from "../model/missing.ts";
import { PICTURE_OPTIONS, type PictureOptions, requireKnownOptions } from "../model/options.ts";
import { reusing } from "../model/reuse.ts";
import { PSF_OPTIONS, type PsfOptions, readPsf } from "../psf/read.ts";
import { restore } from "../solve/restore.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export interface UpscaleOptions extends PictureOptions, PsfOptions {
  /** A whole number, or one for each axis but the channels. Default: 2. */
  readonly factor?: number | readonly number[];
  /** All the blur before sampling, in pixels of the result. Default: each pixel is the mean of those that it covers. */
  readonly psf?: ArrayInput | string;
  /** For a given PSF. Default: "unknown". */
  readonly boundary?: Boundary;
}

function samplingOf(...blurring: [Field, Shape, boolean, Tensor, Boundary, factor: Shape]): LinearOp {
  const factor = blurring[5];
  const blur = blurOf(...blurring);
  return multiply([subsample(blur.codomain, { factor, offset: factor.map((step) => (step - 1) >> 1) }), blur]);
}

const reusedSampling = /* @__PURE__ */ reusing(samplingOf);

/** Describes {@link upscale} without solving it. */
export function upscaleTask<Input extends ArrayInput>(
  picture: Input,
  options: UpscaleOptions = {},
): Task<LikeInput<Input>> {
  requireKnownOptions("upscale", options, ["factor", "psf", "boundary", ...PSF_OPTIONS, ...PICTURE_OPTIONS]);
  const measurement = readPicture(picture, options);
  const { y, channels } = measurement;
  const spatial = perSpatialAxis("factor", options.factor ?? 2, y.shape, channels);
  spatial.forEach((each) => requireInteger("factor", each, 1));
  const factor = channels ? [1, ...spatial] : spatial;
  const enlarged = (sizes: Shape): Shape => sizes.map((size, axis) => size * factor[axis]);
  const shape = enlarged(y.shape);
  if (sizeOf(shape) * Float64Array.BYTES_PER_ELEMENT > MAX_HEAP_BYTES) {
    throw new InputError(`a result of ${showShape(shape)} does not fit in memory; use a smaller factor, or parts`);
  }
  const psf = readPsf(measurement, options.psf ?? `box:${spatial}`, { ...options, factor: spatial });
  if (psf.grid) throw new InputError("upscale takes one PSF, but this is a grid of them; deblur with the grid first");
  const { kernel, keepsLevels, notes, warnings } = psf;
  // The default box never reaches past an edge, and needs no margin.
  const { boundary = options.psf === undefined ? "periodic" : "unknown" } = options;
  const model = {
    operator: reusedSampling(y.field, shape, channels, kernel, boundary, factor),
    operatorFor: (sizes: Shape) =>
      samplingOf(y.field, enlarged(sizes), channels, kernel, options.psf === undefined ? boundary : "unknown", factor),
    shape,
    start: keepsLevels
      ? (data: Tensor) => resampled(data, enlarged(data.shape), (axis, i) => Math.floor(i / factor[axis]))
      : undefined,
    notes,
    warnings,
    optics: { kernel, factor, boundary },
  };
  return restore(picture, measurement, model, { ...options, spacing: options.spacing ?? psf.spacing });
}

/** The simplest picture, `factor` times as large, that agrees with this one when it is blurred and sampled. */
export function upscale<Input extends ArrayInput>(
  picture: Input,
  options?: UpscaleOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(upscaleTask<Input>, picture, options);
}
