import { type ArrayInput, InputError, type Shape, type Tensor } from "@csalsa/core";
import type { RegularizerName } from "./regularizer.ts";
import type { Transfer } from "./transfer.ts";

/** Any array, or a flat list of booleans. Entries that are not zero were observed. */
export type MaskInput = ArrayInput | readonly boolean[];

/** What every task takes. */
export interface TaskOptions {
  /** The shape of a flat array. */
  readonly shape?: Shape;
  /** The first axis holds channels: they are not differenced, and share their edges in TV. Default: for ImageData. */
  readonly channels?: boolean;
  /** The distance between samples, for TV: one number, or one for each axis but the channels. Default: 1. */
  readonly spacing?: number | readonly number[];
  /** One of `regularizerNames`. Default: "tv". */
  readonly regularizer?: RegularizerName;
  /** How many wavelet decompositions. Default: 4. */
  readonly levels?: number;
  /** Solves for the wavelet coefficients in place of the picture. Default: false. */
  readonly synthesis?: boolean;
  /** Allows no negative value in the result. Default: only for Poisson noise. */
  readonly nonnegative?: boolean;
  /** With "poisson" the data are photon counts. Default: "gaussian". */
  readonly noise?: "gaussian" | "poisson";
  /** The standard deviation of the noise, in the data's units. Default: the radius is cross-validated. */
  readonly sigma?: number;
  /** With `sigma`: the radius of the least estimated error, in place of one that surely holds the noise. Default: false. */
  readonly bestRadius?: boolean;
  /** The largest misfit allowed, in place of `sigma`: ‖Bx − y‖, or the deviance for Poisson noise. */
  readonly epsilon?: number;
  /** A factor on the noise level: above 1 the result is smoother. Default: 1. */
  readonly strength?: number;
  /** The step of quantised data. σ is never estimated below quantum/√12. Default: 1 for integer arrays, else 0. */
  readonly quantum?: number;
  /** A level that was added to the data, or one for each channel. The result is without it. Default: 0. */
  readonly background?: number | readonly number[];
  /**
   * The weight of the data and the σ that were chosen for a whole picture, of which this is a tile.
   * @internal
   */
  readonly chosen?: { readonly weight: number; readonly sigma?: number };
}

/** How bright a picture of counts is. */
export interface CountLevels {
  /** Given or estimated, in counts. */
  readonly readNoise: number;
  /** In photons: the light of its dark parts, and that which its objects add. */
  readonly ground: number;
  readonly signal: number;
}

/** What `deblur`, `denoise`, `inpaint` and `upscale` take. */
export interface PictureOptions extends TaskOptions {
  /** Not zero where the picture was observed; it may leave out the channels. NaN pixels are missing in any case. */
  readonly mask?: MaskInput;
  /** Opacity from 0 to 1, or to 255 in bytes, without channels. Pixels at 0 are left out. Default: an ImageData's own. */
  readonly alpha?: ArrayInput;
  /** Leaves out clipped highlights, hot and dead pixels, and constant bars. Default: true, unless `epsilon` is given. */
  readonly detect?: boolean;
  /** Values at this level or above are clipped, even without `detect`. Infinity for none. Default: detected. */
  readonly ceiling?: number;
  /** How the values encode light. Blur is undone in linear light, and the result is encoded again. Default: "linear". */
  readonly transfer?: Transfer;
  /** The value of white, for `transfer`. Default: that of 8- or 16-bit arrays, else 1, 255 or 65535 to suit the data. */
  readonly white?: number;
  /** σ is never estimated below this, as for the error of a JPEG's compression. Default: 0. */
  readonly noiseFloor?: number;
  /** What the camera gives in the dark. It has no photon noise, unlike `background`. The result is without it. Default: 0. */
  readonly offset?: number;
  /** For Poisson noise: the camera's counts for one detected photon. The result stays in counts. Default: 1. */
  readonly gain?: number;
  /** For Poisson noise: σ of a dark frame, in counts. Default: estimated if values lie below `offset`, else 0. */
  readonly readNoise?: number;
  /**
   * What `surveyCounts` found in a whole picture, of which this is a tile.
   * @internal
   */
  readonly countLevels?: CountLevels;
  /**
   * What `findLeftOut` gave for these data, in place of detection.
   * @internal
   */
  readonly leftOut?: Tensor;
}

export const PICTURE_OPTIONS = [
  "mask",
  "alpha",
  "detect",
  "ceiling",
  "transfer",
  "white",
  "noiseFloor",
  "offset",
  "gain",
  "readNoise",
  "countLevels",
  "leftOut",
] as const;

/** Listed as a record, so that the compiler keeps the list whole. */
const SHARED: Record<keyof TaskOptions, true> = {
  ...{ shape: true, channels: true, spacing: true, regularizer: true, levels: true, synthesis: true },
  ...{ nonnegative: true, noise: true, sigma: true, epsilon: true, strength: true, quantum: true, background: true },
  ...{ bestRadius: true, chosen: true },
};

/** A misspelt option would otherwise be ignored in silence. */
export function requireKnownOptions<Options extends TaskOptions>(
  task: string,
  options: Options,
  own: readonly (keyof Options & string)[],
): void {
  const known = [...own, ...Object.keys(SHARED)];
  const unknown = Object.entries(options).find(([name, value]) => value !== undefined && !known.includes(name));
  const offered = known.filter((name) => !["leftOut", "chosen", "countLevels", "whole"].includes(name));
  if (unknown) throw new InputError(`${task} has no option ${unknown[0]}; it takes ${offered.join(", ")}`);
}
