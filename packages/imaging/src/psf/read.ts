import { type ArrayInput, InputError, requireFinite, showShape, sizeOf, type Tensor } from "@csalsa/core";
import { type Measurement, readArray, requireFiniteValues } from "../model/measurement.ts";
import { rounded } from "../model/notes.ts";
import { makePsf } from "./make.ts";
import { centerPsf, type PsfOrigin } from "./origin.ts";

export interface PsfOptions {
  /** Divides the PSF, or that of each channel, by its sum. Default: true. */
  readonly normalizePsf?: boolean;
  /** The dark level of a measured PSF. It is subtracted, and what falls below zero becomes zero. Default: none. */
  readonly psfBackground?: number;
  /** "corner" for a PSF that is centred at index 0 and wraps around, as for an FFT. Default: found from its shape. */
  readonly psfOrigin?: PsfOrigin;
}

export interface Psf {
  /** With as many axes as the picture. */
  readonly kernel: Tensor;
  /** The kernel sums to one, so that the blurred picture is an estimate of the sharp one. */
  readonly keepsLevels: boolean;
  readonly notes: string[];
  readonly warnings: string[];
}

/** A sum that is this small a share of the magnitudes is rounding error. */
const NEGLIGIBLE = 1e-6;

function withRankOf({ y, channels }: Measurement, given: Tensor): Tensor {
  const rank = y.shape.length;
  const surplus = given.shape.slice(0, Math.max(0, given.shape.length - rank));
  const shape = [...new Array<number>(rank).fill(1), ...given.shape].slice(-rank);
  if (sizeOf(surplus) > 1 || (channels && shape[0] !== 1 && shape[0] !== y.shape[0])) {
    const remedy = channels
      ? `one PSF for all channels, or ${y.shape[0]} on its first axis`
      : "a PSF with no more axes";
    throw new InputError(
      `the PSF is ${showShape(given.shape)} but the picture is ${showShape(y.shape)}; give ${remedy}`,
    );
  }
  if (given.field === "complex" && y.field === "real") {
    throw new InputError("the PSF is complex but the picture is real; give the PSF's intensity, or a complex picture");
  }
  return { ...given, shape };
}

/** The modulus of the sum of each of `count` kernels, with the sign of its real part; 0 if the taps cancel. */
function sumsOf({ shape, data }: Tensor, count: number): number[] {
  const size = sizeOf(shape) / count;
  return Array.from({ length: count }, (_, channel) => {
    const sums = [0, 0];
    let mass = 0;
    for (let at = channel * size, plane = 0; at < data.length; at += size * count, plane++) {
      for (let i = at; i < at + size; i++) {
        sums[plane] += data[i];
        mass += Math.abs(data[i]);
      }
    }
    if (mass === 0) {
      const which = count > 1 ? `the PSF of channel ${channel}` : "the PSF";
      throw new InputError(`${which} is all zero; give a kernel with some weight above its background`);
    }
    const modulus = Math.hypot(...sums);
    return modulus < NEGLIGIBLE * mass ? 0 : sums[0] < 0 ? -modulus : modulus;
  });
}

export function readPsf(measurement: Measurement, psf: ArrayInput | string, options: PsfOptions): Psf {
  const { normalizePsf = true, psfBackground, psfOrigin } = options;
  const { y, channels } = measurement;
  const rank = y.shape.length - Number(channels);
  const given = typeof psf === "string" ? makePsf(psf, rank) : readArray("psf", psf);
  requireFiniteValues("the PSF", given, "every value of a kernel must be finite");
  const stored = withRankOf(measurement, given);
  if (psfBackground !== undefined) {
    requireFinite("psfBackground", psfBackground);
    for (let i = 0; i < sizeOf(stored.shape); i++) stored.data[i] = Math.max(0, stored.data[i] - psfBackground);
  }
  const { kernel, notes, warnings } = centerPsf(stored, rank, typeof psf === "string" ? "center" : psfOrigin);
  const { data } = kernel;
  const sums = sumsOf(kernel, channels ? kernel.shape[0] : 1);
  const normal = sums.every((sum) => Math.abs(sum - 1) < NEGLIGIBLE);
  if (normal || !normalizePsf) return { kernel, keepsLevels: normal, notes, warnings };
  if (sums.includes(0)) throw new InputError("the PSF sums to zero and cannot be normalised; turn normalizePsf off");
  const size = sizeOf(kernel.shape) / sums.length;
  for (let i = 0; i < data.length; i++) data[i] /= sums[Math.floor(i / size) % sums.length];
  notes.push(`The PSF was divided by its sum, ${sums.map(rounded).join(", ")}.`);
  return { kernel, keepsLevels: true, notes, warnings };
}
