import { type ArrayInput, type Shape, sizeOf } from "@csalsa/core";
import { type MaskInput, type Measurement } from "../model/measurement.ts";
import { readPicture, requireSomeData, without } from "../model/missing.ts";
import type { PictureOptions, TaskOptions } from "../model/options.ts";
import { planesIn } from "../model/planes.ts";
import { correlatedDeviation } from "./correlated.ts";
import { diagonalBand } from "./diagonal-band.ts";
import { roundingSigma } from "./epsilon.ts";
import type { NoiseEstimate } from "./level.ts";
import { robustDeviation } from "./median.ts";
import { ENOUGH_DETAILS, scatteredDetails } from "./scattered.ts";

export interface EstimateNoiseOptions extends Pick<TaskOptions, "shape" | "channels" | "quantum"> {
  /** Not zero where the picture was observed. NaN pixels are left out in any case. */
  readonly mask?: MaskInput;
}

function withoutNaN(values: Float64Array): Float64Array {
  if (!values.includes(NaN)) return values;
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) values[count++] = values[i];
  return values.subarray(0, count);
}

const observedShare = (values: Float64Array): number =>
  values.reduce((count, value) => count + Number(!Number.isNaN(value)), 0) / values.length;

function deviationOf(values: Float64Array, shape: Shape): number {
  const band = diagonalBand(values, shape);
  const whole = withoutNaN(band);
  // Observed pixels that lie together keep most of their details, however small a part of the picture they are.
  const together = (): boolean => 2 * whole.length >= Math.max(1, band.length * observedShare(values));
  const enough = whole.length >= Math.min(band.length / 2, ENOUGH_DETAILS) || together();
  return robustDeviation(enough ? whole : withoutNaN(scatteredDetails(values, shape)));
}

/**
 * Compression rounds away up to half of the finest details' noise. Deblurring with that much too low a σ lost up to
 * 39 dB at quality 95, and with this factor at most 2.4. Without blur it is harmless, and the factor would cost detail.
 */
const COMPRESSED = 1.4;

/**
 * The root mean square of the channels' σ. Entries that were not observed must be NaN. `compression` is the error of the
 * compression of a picture that is to be deblurred.
 */
export function noiseOfPicture({ y, channels }: Measurement, compression = 0): NoiseEstimate {
  const shape = y.shape.slice(channels ? 1 : 0);
  const size = sizeOf(shape);
  const parts = Array.from({ length: y.data.length / size }, (_, i) => y.data.subarray(i * size, (i + 1) * size));
  const fine = parts
    .map((part) => deviationOf(part, shape))
    .map((deviation) => (compression > 0 ? Math.hypot(COMPRESSED * deviation, compression) : deviation));
  const finest = compression > 0 ? "the finest details and the compression" : "the finest details";
  const planes = planesIn(y.shape, channels);
  const deviations = parts.map((part, i) => Math.max(fine[i], correlatedDeviation(part, planes) ?? 0));
  const smoothed = deviations.some((deviation, i) => deviation > fine[i]);
  return {
    sigma: Math.hypot(...deviations) / Math.sqrt(channels ? y.shape[0] : 1),
    source: smoothed ? "coarser details, since the noise was smoothed" : finest,
  };
}

/**
 * The standard deviation of the noise in a picture: median|d|/0.6745 over the finest diagonal db2 band, and never
 * less than the quantisation noise. Fine texture counts as noise. Noise that was smoothed is measured one scale coarser.
 */
export function estimateNoise(picture: ArrayInput, options: EstimateNoiseOptions = {}): number {
  const measurement = readPicture(picture, options);
  requireSomeData(measurement);
  return Math.max(noiseOfPicture(measurement).sigma, roundingSigma(measurement.quantum));
}

/**
 * The σ that a task estimates, in the data's own units whatever their transfer, before `strength`. Values are left out
 * where they are NaN or `leftOut` is not zero; nothing more is detected.
 */
export function estimateTaskNoise(input: ArrayInput, options: PictureOptions = {}, blurred = false): number {
  const picture = readPicture(input, options);
  options.leftOut?.data.forEach((code, i) => (picture.codes[i] ||= code));
  const { sigma } = noiseOfPicture({ ...picture, y: without(picture, () => true) }, blurred ? options.noiseFloor : 0);
  return Math.max(sigma, roundingSigma(picture.quantum), options.noiseFloor ?? 0);
}
