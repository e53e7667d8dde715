// Finds the values of a picture that are not data.
import { type ArrayInput, InputError, sameShape, showShape, type Tensor } from "@csalsa/core";
import { CLIPPED, codesAsTensor, USED } from "../model/left-out.ts";
import { resampled } from "../model/margin.ts";
import { perSpatialAxis } from "../model/measurement.ts";
import { type Picture, readPicture } from "../model/missing.ts";
import type { PictureOptions } from "../model/options.ts";
import { type PsfOptions, readPsf } from "../psf/read.ts";
import { type Survey, surveyPicture } from "./survey.ts";

/** How the scene was blurred and sampled. */
export interface Optics {
  /** In pixels of the scene, with as many axes as the picture. */
  readonly kernel: Tensor;
  /** Pixels of the scene for each of the picture, along every axis. Default: 1. */
  readonly factor?: readonly number[];
}

function surveyOf({ y, channels, quantum, typeMaximum }: Picture, options: PictureOptions): Survey {
  const read = (start: readonly number[], shape: readonly number[]): Tensor =>
    sameShape(shape, y.shape) ? y : resampled(y, shape, (axis, i) => start[axis] + i);
  return surveyPicture(
    { shape: y.shape, read },
    { ...options, channels, quantum, white: options.white ?? typeMaximum },
  );
}

function mark(picture: Picture, survey: Survey, _options: BlockOptions, _optics?: Optics): void {
  const { y, codes } = picture;
  if (y.field === "complex") return;
  const { ceiling = Infinity } = survey;
  for (let i = 0; i < codes.length; i++) if (y.data[i] >= ceiling && codes[i] === USED) codes[i] = CLIPPED;
}

/** Adds to the picture's codes what detection finds, or what was found beforehand, and returns the value of white. */
export function screen(picture: Picture, options: PictureOptions, optics?: Optics): number {
  const { y, codes } = picture;
  const { leftOut } = options;
  if (leftOut && !sameShape(leftOut.shape, y.shape)) {
    throw new InputError(`leftOut is ${showShape(leftOut.shape)} but the picture is ${showShape(y.shape)}`);
  }
  const survey = surveyOf(picture, options);
  if (leftOut) for (let i = 0; i < codes.length; i++) codes[i] = leftOut.data[i] || codes[i];
  else mark(picture, survey, options, optics);
  return survey.white;
}

export interface BlockOptions extends PictureOptions, PsfOptions {
  /** As the task takes them. Without a PSF no pixel is hot or dead. */
  readonly psf?: ArrayInput | string;
  readonly factor?: number | readonly number[];
  /** Of the whole picture. Default: the block is the whole. */
  readonly survey?: Survey;
  /** Where the block starts in the whole, along every axis. */
  readonly origin?: readonly number[];
}

/** The `leftOut` of a task with these options, for a picture or one block of it. All of a block may be left out. */
export function findLeftOut(block: ArrayInput, options: BlockOptions = {}): Tensor<"real"> {
  const picture = readPicture(block, options);
  const { y, channels } = picture;
  const factor = [...(channels ? [1] : []), ...perSpatialAxis("factor", options.factor ?? 1, y.shape, channels)];
  const optics = options.psf === undefined ? undefined : { ...readPsf(picture, options.psf, options), factor };
  mark(picture, options.survey ?? surveyOf(picture, options), options, optics);
  return codesAsTensor(y.shape, picture.codes);
}
