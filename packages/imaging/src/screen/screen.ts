// Finds the values of a picture that are not data.
import { type ArrayInput, InputError, sameShape, showShape, type Tensor } from "@csalsa/core";
import { codesAsTensor, USED } from "../model/left-out.ts";
import { perSpatialAxis } from "../model/measurement.ts";
import { type Picture, readPicture } from "../model/missing.ts";
import { blurs, type Optics } from "../model/optics.ts";
import type { PictureOptions } from "../model/options.ts";
import { type PsfReading, readPsf } from "../psf/read.ts";
import { isPage, markClipped } from "./clipping.ts";
import { markDefects } from "./defects.ts";
import { markFrame } from "./frame.ts";
import { sourceOf } from "./source.ts";
import { type Survey, surveyPicture } from "./survey.ts";

/** Complex data are no picture of light, so nothing is detected in them. */
function surveyOf({ y, channels, quantum, typeMaximum }: Picture, options: PictureOptions): Survey {
  const { white = typeMaximum, detect } = options;
  const skip = y.field === "complex" || options.leftOut !== undefined;
  return surveyPicture(sourceOf(y), { ...options, channels, quantum, white, detect: skip ? false : detect });
}

/** Spikes below this share of white are the rounding of data that have no noise. */
const NEGLIGIBLE = 1e-7;
/** Compression errs most at single pixels: 30 JPEGs had 17 false spikes against its σ, 3 against 1.4 σ and none against 2 σ. */
const COMPRESSION_PEAKS = 2;

function mark(picture: Picture, survey: Survey, options: BlockOptions, optics?: Optics): void {
  if (picture.y.field === "complex") return;
  const { inner, ceiling, outline, defects, white } = survey;
  const blurred = blurs(optics, picture.channels);
  if (inner) markFrame(picture, inner, options.origin);
  // Without blur, a hot pixel cannot be told from a star, and spoils no other.
  if (defects && blurred) {
    const compression = COMPRESSION_PEAKS * (options.noiseFloor ?? 0);
    const least = Math.max(picture.quantum / 2, compression, options.sigma ?? 0, NEGLIGIBLE * white);
    markDefects(picture, optics, least, options.noise === "poisson" ? (options.gain ?? 1) : undefined);
  }
  if (ceiling !== undefined && !(outline && isPage(outline, blurred)))
    markClipped(picture, ceiling, !blurred && !!outline);
}

/** Adds to the picture's codes what detection finds, or what was found beforehand. */
export function screen(picture: Picture, options: PictureOptions, optics?: Optics): Survey {
  const { y, codes } = picture;
  const { leftOut } = options;
  if (leftOut && !sameShape(leftOut.shape, y.shape)) {
    throw new InputError(`leftOut is ${showShape(leftOut.shape)} but the picture is ${showShape(y.shape)}`);
  }
  const survey = surveyOf(picture, options);
  if (leftOut) for (let i = 0; i < codes.length; i++) codes[i] = leftOut.data[i] || codes[i];
  else mark(picture, survey, options, optics);
  if (!codes.includes(USED)) {
    throw new InputError(
      `every value is left out, as at the ceiling of ${survey.ceiling}; raise ceiling, or turn detect off`,
    );
  }
  return survey;
}

export interface BlockOptions extends PictureOptions, PsfReading {
  /** As the task takes them. Without a PSF no pixel is hot or dead. */
  readonly psf?: ArrayInput | string;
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
