// How far the object's shadow reaches on the detector, and so how wide a field must be to hold the object.
import { median, robustDeviation } from "../noise/median.ts";
import { arcOf, offsetOf, type Scan, tiltOf } from "./scan.ts";

/** A ray is in the shadow above this share of the largest line integral. The tooth's air stays below 0.02. */
const SHADE = 0.05;
/** And above this many σ of the noise. */
const ABOVE_NOISE = 3;

/** The σ of the noise, from second differences along the views. */
function roughNoise(sinogram: Float64Array): number {
  const every = Math.ceil(sinogram.length / 8192) | 1;
  const bends = new Float64Array(Math.max(0, Math.ceil((sinogram.length - 2) / every))).map(
    (_, k) => sinogram[k * every] - 2 * sinogram[k * every + 1] + sinogram[k * every + 2],
  );
  return robustDeviation(bends) / Math.sqrt(6);
}

export const columnIn = (sinogram: Float64Array, bins: number, column: number): Float64Array =>
  new Float64Array(sinogram.length / bins).map((_, view) => sinogram[view * bins + column]);

/** The level at each end of the detector, or `inset` strips further in. */
export function airOf(sinogram: Float64Array, bins: number, inset: number = 0): number[] {
  const width = Math.ceil(bins / 32);
  const level = (first: number): number =>
    median(new Float64Array(width).map((_, k) => median(columnIn(sinogram, bins, first + k))));
  return [level(inset * width), level(bins - (inset + 1) * width)];
}

/** The line integral that is clearly not air. */
function shadeOf(sinogram: Float64Array): number {
  let peak = 0;
  for (let i = 1; i < sinogram.length; i++) peak = Math.max(peak, Math.min(sinogram[i - 1], sinogram[i]));
  return Math.max(SHADE * peak, ABOVE_NOISE * roughNoise(sinogram));
}

/** Whether two neighbouring rays are clearly below zero anywhere, which no attenuation makes them. */
export function isSigned(sinogram: Float64Array): boolean {
  const level = -shadeOf(sinogram);
  return sinogram.some((value, i) => value < level && sinogram[i + 1] < level);
}

/** For each view that has a shadow, its first and last column. Both must be shaded in the next view too, unlike a stray value. */
function shadowsOf(sinogram: Float64Array, bins: number): { view: number; ends: number[] }[] {
  const level = shadeOf(sinogram);
  const views = sinogram.length / bins;
  return Array.from({ length: views }, (_, view) => view).flatMap((view) => {
    const rows = [view, view + 1 < views ? view + 1 : Math.max(0, view - 1)].map((row) => row * bins);
    const dark = (column: number): boolean =>
      rows.every((row) => sinogram[row + column] > level && sinogram[row + column + 1] > level);
    let [first, last] = [0, bins - 2];
    while (first <= last && !dark(first)) first++;
    while (first < last && !dark(last)) last--;
    return first > last ? [] : [{ view, ends: [first, last + 1] }];
  });
}

/** Whether the shadow runs off the detector in any view. */
export const isCutOff = (sinogram: Float64Array, bins: number): boolean =>
  shadowsOf(sinogram, bins).some(({ ends }) => ends[0] === 0 || ends[1] === bins - 1);

export interface Reach {
  /** The side of the square about the axis that holds the object. */
  readonly side: number;
  /** Whether that is a guess, since the detector misses part of the object. */
  readonly cutOff: boolean;
}

/**
 * Where the shadow is cut off at a share ρ of its peak, the object is taken to reach 1 + ρ² times as far. That is a
 * little more than a uniform disk does, up to 1.8 times the detector: a field too wide costs 3 dB, and one too narrow 8.
 */
export function reachOf(sinogram: Float64Array, scan: Scan): Reach {
  const { bins, center, radians } = scan;
  // In a full turn, what one end of the detector misses passes the other end half a turn later.
  const shorter = arcOf(radians).closed ? (2 * center < bins - 1 ? 0 : bins - 1) : undefined;
  const edges = shadowsOf(sinogram, bins).flatMap(({ view, ends }) =>
    ends.filter((end) => end !== shorter).map((end) => ({ view, end, cut: end === 0 || end === bins - 1 })),
  );
  const shares = Float64Array.from(
    edges.filter(({ cut }) => cut),
    ({ view, end }) => sinogram[view * bins + end] / Math.max(...sinogram.subarray(view * bins, (view + 1) * bins)),
  );
  const stretch = 1 + (shares.sort()[Math.floor(0.75 * shares.length)] ?? 0) ** 2;
  const sides = edges.map(({ view, end, cut }) => {
    const angle = radians[view] + tiltOf(scan, end);
    const reach = Math.abs(offsetOf(scan, end)) * (cut ? stretch : 1);
    return (2 * reach) / (Math.abs(Math.cos(angle)) + Math.abs(Math.sin(angle)));
  });
  return { side: sides.reduce((a, b) => Math.max(a, b), 0), cutOff: shares.length > 0 };
}
