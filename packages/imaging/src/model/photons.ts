// From a camera's counts to photons, and back.
import { InputError, requireFinite, requireNonNegative, requirePositive, type Tensor } from "@csalsa/core";
import type { PictureOptions } from "./options.ts";

export function checkCamera({ noise, offset = 0, gain, readNoise }: PictureOptions): void {
  requireFinite("offset", offset);
  requirePositive("gain", gain ?? 1);
  requireNonNegative("readNoise", readNoise ?? 0);
  if (noise !== "poisson" && (gain !== undefined || readNoise !== undefined)) {
    const name = gain === undefined ? "readNoise" : "gain";
    throw new InputError(`${name} needs Poisson noise, since Gaussian noise has one size; set noise to "poisson"`);
  }
}

export interface Photons {
  /** The data as counts of photons, which are NaN where they were. */
  readonly counts: Tensor;
  /** The mean count where the picture is dark. */
  readonly background: number[];
  /** A picture in photons, in place. */
  decode(picture: Tensor): Tensor;
  /** A copy in the camera's units. */
  encode(picture: Tensor): Tensor;
  readonly notes: string[];
}

/** The shift is at least this many σ of the read noise. Cutting what lies below it then adds 0.03 σ to a dark level. */
const LEAST_SHIFT = 1.5;

/**
 * Photons plus read noise of variance r² have the mean and the variance of Poisson counts, once r² is added to both the
 * data and their means: the shifted Poisson model.
 */
export function inPhotons(y: Tensor, options: PictureOptions, readNoise: number): Photons {
  const { offset = 0, gain = 1, background = 0 } = options;
  const shift = Math.max((readNoise / gain) ** 2, (LEAST_SHIFT * readNoise) / gain);
  // Without a word about the camera, a negative value shows that the data are no counts, and is refused later.
  const least = options.offset === undefined && options.readNoise === undefined ? -Infinity : 0;
  const told = options.offset !== undefined || options.gain !== undefined;
  return {
    counts: { ...y, data: y.data.map((value) => Math.max(least, (value - offset) / gain + shift)) },
    background: [background].flat().map((level) => (requireNonNegative("background", level), level / gain + shift)),
    decode(picture) {
      picture.data.forEach((value, i) => (picture.data[i] = value / gain));
      return picture;
    },
    encode: (picture) => ({ ...picture, data: gain === 1 ? picture.data.slice() : picture.data.map((v) => gain * v) }),
    notes: told ? [`The result is in the camera's units, ${gain} to a photon, without the offset of ${offset}.`] : [],
  };
}
