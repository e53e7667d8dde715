// The weight of the data beside TV. Several coils show their σ well, and the best weight follows from it.
// The figures are from a photograph and a phantom under 8 coils, with 20% to all of k-space, and σ of 0.2% to 8% of the
// peak.
import { type Shape, sizeOf } from "@csalsa/core";
import { kindOf } from "../coils/calibration.ts";

/** TV holds back this many σ in a fully sampled scan whose noise is as strong as its picture. */
const THRESHOLD = { slice: 1, volume: 0.6 };
/** With less noise it holds back fewer σ, by this power. A fixed number of σ loses up to 4 dB at either end. */
const EXPONENT = 0.3;
/** Below this ratio of noise to picture, errors of the maps count for more than the noise, and iterations triple. */
const FAINTEST = 0.02;

export interface ScanFacts {
  readonly grid: Shape;
  /** Σ|s|² at each pixel. */
  readonly power: Float64Array;
  /** Of k-space that was sampled. */
  readonly share: number;
  /** Of the data. */
  readonly norm: number;
}

export function weightFor(sigma: number, { grid, power, share, norm }: ScanFacts): number {
  let [gain, seen] = [0, 0];
  for (let i = 0; i < power.length; i++) {
    gain += Math.sqrt(power[i]);
    if (power[i] > 0) seen++;
  }
  const noisiness = Math.max(FAINTEST, (sigma * Math.sqrt(sizeOf(grid))) / norm);
  return seen / (THRESHOLD[kindOf(grid)] * noisiness ** EXPONENT * Math.sqrt(share) * sigma * gain);
}
