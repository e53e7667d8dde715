import { resampled } from "../model/margin.ts";
import type { Measurement } from "../model/measurement.ts";
import { noiseOfPicture } from "./estimate.ts";
import type { NoiseEstimate } from "./level.ts";
import { deviationOfMoments } from "./moments.ts";

/** Bins in a strip: few enough for the noise to be even, and enough for a median. */
const STRIP = 32;

/** Noise is stronger behind dense matter, so σ is the root mean square of estimates for strips of bins. */
function noiseOfStrips(measurement: Measurement): NoiseEstimate {
  const { y } = measurement;
  const last = y.shape.length - 1;
  const count = Math.max(1, Math.floor(y.shape[last] / STRIP));
  const width = Math.floor(y.shape[last] / count);
  const sigmas = Array.from({ length: count }, (_, k) => {
    const strip = resampled(y, [...y.shape.slice(0, last), width], (axis, i) => (axis === last ? k * width + i : i));
    return noiseOfPicture({ ...measurement, y: strip }).sigma;
  });
  return { sigma: Math.hypot(...sigmas) / Math.sqrt(count) };
}

/**
 * Sharp edges add to the finest details, and an object wider than the detector to the moments: the lesser counts.
 * The moments need `radians`, which are given only for parallel views without weights.
 */
export function noiseOfSinogram(measurement: Measurement, radians?: readonly number[]): NoiseEstimate {
  const ofMoments = radians ? deviationOfMoments(measurement.y, radians) : Infinity;
  return { sigma: Math.min(noiseOfStrips(measurement).sigma, ofMoments) };
}
