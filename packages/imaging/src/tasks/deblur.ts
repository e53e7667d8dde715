import { type ArrayInput, InputError, type LikeInput, type Shape, type Tensor } from "@csalsa/core";
import { cellCenters } from "@csalsa/operators";
import { blurOf, type Boundary, coreSupportOf, type PlacedKernels } from "../model/blur.ts";
import { readPicture } from "../model/missing.ts";
import { PICTURE_OPTIONS, type PictureOptions, requireKnownOptions } from "../model/options.ts";
import { reusing } from "../model/reuse.ts";
import { inDarkSurround, isIntensity, spreadsLightFar } from "../model/wide-field.ts";
import { type Psf, PSF_OPTIONS, type PsfOptions, readPsf } from "../psf/read.ts";
import { type PictureModel, restore } from "../solve/restore.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";
import { isVolumeOfCounts } from "../solve/volume.ts";

export interface DeblurOptions extends PictureOptions, PsfOptions {
  /** A kernel of any size with its centre at ⌊k/2⌋, one for each channel, a grid of them, or a description for `makePsf`. */
  readonly psf: ArrayInput | string;
  /**
   * For a blur that varies: how many kernels `psf` holds along each axis, one after the other or side by side.
   * Default: those of the first axes, if it is [...grid, ...kernel].
   */
  readonly psfGrid?: readonly number[];
  /** Default: "unknown", which is true of any photograph. */
  readonly boundary?: Boundary;
}

const reusedBlur = /* @__PURE__ */ reusing(blurOf);

/** The kernel, or the grid as it lies on the part of a picture of these spatial `sizes` that begins at `start`. */
function placed({ kernel, grid }: Psf, sizes: Shape, start: Shape): Tensor | PlacedKernels {
  if (!grid) return kernel;
  const positions = grid.counts.map((count, axis) => cellCenters(sizes[axis], count).map((at) => at - start[axis]));
  return { kernels: { ...grid.kernels, shape: [...grid.counts, ...kernel.shape] }, positions };
}

/** Describes {@link deblur} without solving it. */
export function deblurTask<Input extends ArrayInput>(picture: Input, options: DeblurOptions): Task<LikeInput<Input>> {
  requireKnownOptions("deblur", options ?? {}, [
    "psf",
    "boundary",
    "psfGrid",
    ...PSF_OPTIONS,
    ...PICTURE_OPTIONS,
  ]);
  if (options?.psf === undefined) throw new InputError('deblur needs a psf: an array, or a text like "gaussian:1.5"');
  const { boundary = "unknown" } = options;
  const measurement = readPicture(picture, options);
  const { y, channels } = measurement;
  const psf = readPsf(measurement, options.psf, options);
  const { kernel, sharpest, keepsLevels, notes, warnings } = psf;
  const sizes = y.shape.slice(Number(channels));
  const whole = options.whole ?? { shape: sizes, start: sizes.map(() => 0) };
  const kernelsAt = (corner: Shape): Tensor | PlacedKernels =>
    placed(
      psf,
      whole.shape,
      whole.start.map((first, axis) => first + (corner[axis + Number(channels)] ?? 0)),
    );
  const isVolume = isVolumeOfCounts(sizes, options);
  const support = isVolume && !psf.grid ? coreSupportOf(kernel) : undefined;
  const operator = reusedBlur(y.field, y.shape, channels, kernelsAt([]), boundary, undefined, support);
  const wide = spreadsLightFar(measurement, kernel);
  const start = (data: Tensor, domain: Shape): Tensor => (wide ? inDarkSurround(data, domain) : data);
  const model: PictureModel = {
    operator,
    shape: y.shape,
    start: boundary === "unknown" && keepsLevels ? start : undefined,
    notes,
    warnings,
    optics: { kernel, sharpest, boundary },
    isVolume,
    seesLight: (sigma) => wide && isIntensity(y, sigma),
    operatorFor: (shape) => blurOf(y.field, shape, channels, kernel, "unknown"),
    operatorAt: psf.grid && ((shape, corner) => blurOf(y.field, shape, channels, kernelsAt(corner), "unknown")),
  };
  return restore(picture, measurement, model, { ...options, spacing: options.spacing ?? psf.spacing });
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
