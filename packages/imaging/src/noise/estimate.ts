import { type ArrayInput, type Shape, sizeOf, type Tensor } from "@csalsa/core";
import { type MaskInput, type Measurement } from "../model/measurement.ts";
import { readPicture, requireSomeData, without } from "../model/missing.ts";
import type { Optics } from "../model/optics.ts";
import type { PictureOptions, TaskOptions } from "../model/options.ts";
import { planesIn } from "../model/planes.ts";
import { curveOf } from "../model/transfer.ts";
import { type PsfOptions, readPsf } from "../psf/read.ts";
import { correlatedDeviation } from "./correlated.ts";
import { diagonalBand } from "./diagonal-band.ts";
import { roundingSigma } from "./epsilon.ts";
import { flattestDeviation } from "./flattest.ts";
import { type NoiseEstimate, type NoiseFloor, withFloors } from "./level.ts";
import { robustDeviation } from "./median.ts";
import { ENOUGH_DETAILS, scatteredDetails } from "./scattered.ts";
import { stopBandDeviation } from "./stop-band.ts";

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
/** Each floor as a share of its estimate. The figures are means over six of scikit-image's pictures. */
const FLOORS = {
  /** Even the flattest parts of a texture make σ = 5 up to 15% too high. */
  flattest: 0.9,
  /** Cross-validation fits the noise of the highlights. At 0.9 and at 1.1, deblurring in linear light loses up to 0.6 dB. */
  uneven: 1,
  /** At 1, a JPEG of quality 95 loses 1.8 dB. */
  compressed: 0.7,
  /** The second scale holds more than the mean of smoothed noise. The best share was 0.7 for some, and over 0.85 for others. */
  smoothed: 0.85,
  /** Under smoothed noise 0.8 to 1 are alike, and at 0.8 white noise, found up to 21% too strong, is unaffected. */
  stopBand: 0.8,
};

interface Circumstances {
  /** The error of the compression of a picture that is to be deblurred. */
  readonly compression?: number;
  /** Whether the solver sees other units, in which the noise varies with the level. */
  readonly uneven?: boolean;
  /** What blurred the picture. */
  readonly optics?: Optics;
}

/** The kernel of each channel, if it blurs the planes of a real picture one by one, alike all over, and nothing is subsampled. */
function planarKernels({ y, channels }: Measurement, optics?: Optics): Tensor[] | undefined {
  if (!optics || optics.factor || optics.sharpest || y.field !== "real" || y.shape.length < 2 + Number(channels))
    return undefined;
  const { kernel } = optics;
  const shape = kernel.shape.slice(-2);
  const [size, own] = [sizeOf(shape), channels ? kernel.shape[0] : 1];
  if (kernel.data.length !== own * size) return undefined;
  return Array.from({ length: channels ? y.shape[0] : 1 }, (_, channel) => {
    const first = (channel % own) * size;
    return { ...kernel, shape, data: kernel.data.subarray(first, first + size) };
  });
}

/** The root mean square of the channels' σ. Entries that were not observed must be NaN. */
export function noiseOfPicture(
  measurement: Measurement,
  { compression = 0, uneven, optics }: Circumstances = {},
): NoiseEstimate {
  const { y, channels } = measurement;
  const shape = y.shape.slice(channels ? 1 : 0);
  const size = sizeOf(shape);
  const parts = Array.from({ length: y.data.length / size }, (_, i) => y.data.subarray(i * size, (i + 1) * size));
  const fine = parts
    .map((part) => deviationOf(part, shape))
    .map((deviation) => (compression > 0 ? Math.hypot(COMPRESSED * deviation, compression) : deviation));
  const planes = planesIn(y.shape, channels);
  const coarse = parts.map((part) => correlatedDeviation(part, planes) ?? 0);
  const overChannels = (deviations: number[]): number =>
    Math.hypot(...deviations) / Math.sqrt(channels ? y.shape[0] : 1);
  const sigma = overChannels(fine.map((deviation, i) => Math.max(deviation, coarse[i])));
  const flattest = overChannels(parts.map((part) => flattestDeviation(part, planes)));
  const stopped = planarKernels(measurement, optics)?.map((kernel, i) => stopBandDeviation(parts[i], planes, kernel));
  const floors = [
    { sigma: FLOORS.stopBand * overChannels(stopped ?? []), source: "the frequencies that the kernel removes" },
    { sigma: (uneven ? FLOORS.uneven : FLOORS.flattest) * flattest, source: "the flattest parts of the picture" },
    ...(compression > 0
      ? [{ sigma: FLOORS.compressed * overChannels(fine), source: "the finest details and the compression" }]
      : []),
    ...(coarse.some((deviation, i) => deviation > fine[i])
      ? [{ sigma: FLOORS.smoothed * sigma, source: "coarser details, since the noise was smoothed" }]
      : []),
  ];
  return { sigma, floors };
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
 * The first guess of a task at σ, and its floor, in the data's own units whatever their transfer, before `strength`. Values are left out
 * where they are NaN or `leftOut` is not zero; nothing more is detected.
 */
export function estimateTaskNoise(
  input: ArrayInput,
  options: PictureOptions &
    PsfOptions & { readonly psf?: ArrayInput | string; readonly factor?: number | readonly number[] } = {},
  blurred = options.psf !== undefined,
): { sigma: number; floor: NoiseFloor } {
  const picture = readPicture(input, options);
  options.leftOut?.data.forEach((code, i) => (picture.codes[i] ||= code));
  const { psf, factor, noiseFloor, transfer } = options;
  const optics = psf === undefined || factor !== undefined ? undefined : readPsf(picture, psf, options);
  const estimate = noiseOfPicture(
    { ...picture, y: without(picture, () => true) },
    blurred ? { compression: noiseFloor, uneven: !!curveOf(transfer), optics } : {},
  );
  return withFloors(estimate, picture.quantum, noiseFloor);
}
