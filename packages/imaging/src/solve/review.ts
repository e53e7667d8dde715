// Whether a deblurred picture can be believed. A wrong model meets its constraint too, by ringing or by fitting noise.
// The figures are of photographs, text and stars, under 176 right models and 169 wrong ones.
import { applyUntyped, dot, sizeOf, spaceOf, type Tensor } from "@csalsa/core";
import { fft, pad } from "@csalsa/operators";
import { USED } from "../model/left-out.ts";
import type { Picture } from "../model/missing.ts";
import type { Optics } from "../model/optics.ts";
import { median } from "../noise/median.ts";
import type { Solution } from "./formulate.ts";

/** Right models fall below black by 0.008 of the range in the root mean square, and around stars by up to 0.023. */
const MOST_BELOW_BLACK = 0.025;
/** Stars leave the range upward and ink downward, but on the lesser side right models reach 0.05. */
const MOST_ON_BOTH_SIDES = 0.1;
/** A result that leaves the range by less on either side does not ring, and is spared the cost of its residual. */
const LEAST_ON_BOTH_SIDES = 0.005;
/**
 * Of a right model's residual a kernel passes twice as much as of its median frequency, or more; with σ too low by 0.6,
 * half as much. A slight blur passes most frequencies, so the limit is at most this share of what it passes of white noise.
 */
const LEAST_PASSED = 0.05;
/** The kernel's spectrum is sampled at this many frequencies along an axis, or more. */
const FREQUENCIES = 32;
/** The range counts as this many σ at least, since that of a blank area or tile is only its noise. */
const LEAST_RANGE = 50;
/** Pixels that are not data leave residuals of 21 to 60 times the root mean square, and a wrong kernel up to 13. */
const OUTLIER = 20;
/** The median of this many values is within 1% of the middle rank. */
const SAMPLES = 4096;

function rangeOf({ y, codes }: Picture): [number, number] {
  const { data } = y;
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] !== USED) continue;
    if (data[i] < least) least = data[i];
    if (data[i] > most) most = data[i];
  }
  return [least, most];
}

/** The median of a sample of x. On a page it is the paper, which may be clipped and so brighter than any datum. */
function groundOf({ data }: Tensor): number {
  const step = Math.ceil(data.length / SAMPLES) | 1;
  return median(new Float64Array(Math.ceil(data.length / step)).map((_, i) => data[i * step]));
}

/** The root mean squares of how far x lies below black, below the data, and above them. */
function excursions({ data }: Tensor, least: number, most: number): number[] {
  const black = Math.min(least, 0);
  let [dark, under, over] = [0, 0, 0];
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    if (value > most) over += (value - most) ** 2;
    else if (value < least) {
      under += (least - value) ** 2;
      if (value < black) dark += (black - value) ** 2;
    }
  }
  return [dark, under, over].map((squares) => Math.sqrt(squares / data.length));
}

/** The median of |H|² over its mean, for the first of so many kernels. */
function medianGain(kernel: Tensor, kernels: number): number {
  const shape = kernel.shape.with(0, kernel.shape[0] / kernels);
  const first = { ...kernel, shape, data: kernel.data.subarray(0, sizeOf(shape)) };
  const grid = shape.map((size) => (size > 1 ? Math.max(size, FREQUENCIES) : 1));
  const padded = applyUntyped(pad(spaceOf(first), { shape: grid }), first);
  const { data } = applyUntyped(fft(spaceOf(padded)), padded);
  const gains = padded.data.map((_, i) => data[i] ** 2 + data[padded.data.length + i] ** 2);
  return (median(gains) * gains.length) / dot(data, data);
}

function causeOf({ data }: Tensor, { boundary = "unknown" }: Optics, encoded: boolean): string {
  const worst = data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (worst > OUTLIER * Math.sqrt(dot(data, data) / data.length)) {
    return "A few pixels fit far worse than the rest, as do defects, dust and lettering; leave them out with a mask";
  }
  const causes = [
    ...(boundary === "unknown" ? [] : [`edges that are not ${boundary === "reflect" ? "mirrored" : boundary}`]),
    "a kernel that is too large or at the wrong angle",
    "more noise than was assumed (raise the strength)",
    ...(encoded ? [] : ["gamma-encoded values (set the transfer)"]),
  ];
  return `Likely causes: ${causes.join("; ")}`;
}

/** The warnings about a solution. `picture` is in the solver's units, and `encoded` says that it had a transfer. */
export function review(picture: Picture, optics: Optics, encoded: boolean, solution: Solution): string[] {
  const { kernel } = optics;
  if (picture.y.field === "complex") return [];
  const kernels = picture.channels ? kernel.shape[0] : 1;
  // Only a blur that averages keeps the data within the range of the scene.
  const gain = kernel.data.reduce((sum, tap) => sum + Math.abs(tap), 0) / kernels;
  if (Math.abs(gain - 1) > 0.1) return [];

  const [least, most] = rangeOf(picture);
  const range = Math.max(most - least, LEAST_RANGE * (solution.sigma ?? 0));
  const top = Math.max(most, groundOf(solution.x));
  const [dark, under, over] = excursions(solution.x, least, top).map((distance) => distance / range);
  const bothSides = Math.min(under, over);
  // Signed data have no black, and may hold spikes of either sign.
  const signed = least < -range / 4;
  const outside = !signed && (dark > MOST_BELOW_BLACK || bothSides > MOST_ON_BOTH_SIDES);
  if (!outside && !(bothSides > LEAST_ON_BOTH_SIDES)) return [];

  const residual = solution.residual();
  const cause = causeOf(residual, optics, encoded);
  if (outside) return [`the result leaves the range of the data by far, so the model does not fit them. ${cause}`];
  const passed = solution.backProjected(residual).data;
  const ofWhiteNoise = (dot(residual.data, residual.data) * dot(kernel.data, kernel.data)) / kernels;
  return dot(passed, passed) < Math.min(LEAST_PASSED, medianGain(kernel, kernels)) * ofWhiteNoise
    ? [`the residual holds details that this kernel would have removed, so the model does not fit the data. ${cause}`]
    : [];
}
