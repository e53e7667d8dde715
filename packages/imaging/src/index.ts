export {
  checkEstimate,
  estimatePsf,
  estimatePsfAsync,
  estimatePsfOfSource,
  type EstimatePsfOptions,
  type PsfEstimate,
  type PsfProgress,
} from "./blind/estimate.ts";
export { LARGEST_SUPPORT } from "./blind/search.ts";
export { allowanceFor, endingOf, ESTIMATE_SHARE, isBlind, optionsWithPsf, progressOf } from "./blind/task.ts";
export { isnr, mse, psnr } from "./metrics.ts";
export type { Boundary } from "./model/blur.ts";
export { cropsOf } from "./model/crops.ts";
export { sampleOfTask } from "./solve/assemble.ts";
export { choiceNote } from "./noise/level.ts";
export type { MaskInput } from "./model/measurement.ts";
export { precisionFor } from "./solve/precision.ts";
export { type RegularizerName, regularizerNames } from "./model/regularizer.ts";
export { epsilonFor, roundingSigma } from "./noise/epsilon.ts";
export { estimateNoise, type EstimateNoiseOptions, estimateTaskNoise } from "./noise/estimate.ts";
export type { PictureOptions, TaskOptions } from "./model/options.ts";
export { leftOutNotes, type LeftOutReason, leftOutReasons, tally as tallyLeftOut } from "./model/left-out.ts";
export type { Transfer } from "./model/transfer.ts";
export { findLeftOut } from "./screen/screen.ts";
export { type Survey, surveyPicture } from "./screen/survey.ts";
export { isPsfDescription, makePsf } from "./psf/make.ts";
export { type CenteredPsf, centerPsf, type PsfOrigin } from "./psf/origin.ts";
export { microscopePsf, type MicroscopePsfOptions } from "./psf/microscope.ts";
export { isMicroscope } from "./psf/described.ts";
export { type PsfOptions, readPsf } from "./psf/read.ts";
export { surveyCounts } from "./noise/counts.ts";
export { isVolumeOfCounts } from "./solve/volume.ts";
export { radialMask } from "./synthetic/radial-mask.ts";
export { sheppLogan } from "./synthetic/shepp-logan.ts";
export type { Assumptions, Task, TaskResult, TaskRunOptions } from "./solve/task.ts";
export { ct, type CtOptions, ctTask } from "./tasks/ct.ts";
export { findAxis } from "./ct/sinogram.ts";
export { deblur, type DeblurOptions, deblurTask } from "./tasks/deblur.ts";
export { denoise, type DenoiseOptions, denoiseTask } from "./tasks/denoise.ts";
export { inpaint, type InpaintOptions, inpaintTask } from "./tasks/inpaint.ts";
export type { KSpaceConvention } from "./mri/convention.ts";
export { mri, type MriOptions, mriTask } from "./tasks/mri.ts";
export { samplingOf, type TrajectoryOptions } from "./trajectory/sampling.ts";
export { upscale, type UpscaleOptions, upscaleTask } from "./tasks/upscale.ts";
