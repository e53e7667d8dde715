import { type ArrayInput, InputError, type LikeInput, type Shape, type Tensor } from "@csalsa/core";
import { cellCenters } from "@csalsa/operators";
import { BLIND_OPTIONS, type BlindOptions, blindTask, isBlind } from "../blind/task.ts";
import { blurOf, type Boundary, coreSupportOf } from "../model/blur.ts";
import { readPicture } from "../model/missing.ts";
import { PICTURE_OPTIONS, type PictureOptions, requireKnownOptions } from "../model/options.ts";
import { reusing } from "../model/reuse.ts";
import { kernelAt, localCrops, type PlacedKernels } from "../model/varying.ts";
import { inDarkSurround, isIntensity, spreadsLightFar } from "../model/wide-field.ts";
import { type Psf, PSF_OPTIONS, type PsfOptions, readPsf } from "../psf/read.ts";
import { type PictureModel, restore } from "../solve/restore.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";
import { isVolumeOfCounts } from "../solve/volume.ts";

export interface DeblurOptions extends PictureOptions, PsfOptions, BlindOptions {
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

/** The grid, if there is one, as it lies on a picture with these spatial sizes or on a tile of a larger one. */
function placed({ kernel, grid }: Psf, sizes: Shape, whole: PsfOptions["whole"]): PlacedKernels | undefined {
  if (!grid) return undefined;
  const positions = grid.counts.map((count, axis) =>
    cellCenters((whole?.shape ?? sizes)[axis], count).map((place) => place - (whole?.start[axis] ?? 0)),
  );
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
    ...BLIND_OPTIONS,
  ]);
  if (options?.psf === undefined) throw new InputError('deblur needs a psf: an array, or a text like "gaussian:1.5"');
  if (isBlind(options)) return blindTask(picture, options, deblurTask);
  const { boundary = "unknown" } = options;
  const measurement = readPicture(picture, options);
  const { y, channels } = measurement;
  const psf = readPsf(measurement, options.psf, options);
  const { kernel, sharpest, keepsLevels, notes, warnings } = psf;
  const sizes = y.shape.slice(Number(channels));
  const grid = placed(psf, sizes, options.whole);
  if (grid && options.regularizer === "nonlocal") {
    throw new InputError("the non-local prior takes one PSF, but this is a grid of them; use tv or a wavelet");
  }
  const isVolume = isVolumeOfCounts(sizes, options);
  const support = isVolume && !grid ? coreSupportOf(kernel) : undefined;
  const operator = reusedBlur(y.field, y.shape, channels, grid ?? kernel, boundary, undefined, support);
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
    seesLight: (sigma) => wide && !grid && isIntensity(y, sigma),
    operatorFor: (shape) => blurOf(y.field, shape, channels, kernel, "unknown"),
    local: grid && {
      crops: localCrops(grid, y.shape),
      operatorOn: (crop) => blurOf(y.field, crop.shape, channels, kernelAt(grid, crop), "unknown"),
    },
  };
  return restore(picture, measurement, model, { ...options, spacing: options.spacing ?? psf.spacing });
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
