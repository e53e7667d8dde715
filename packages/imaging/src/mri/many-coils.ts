// The model of a Cartesian scan with several coils.
import { adjoint, applyUntyped, type ArrayInput, complexSpace, makeSpace, multiply } from "@csalsa/core";
import { norm, sizeOf, type Tensor } from "@csalsa/core";
import { coilSensitivities, fft } from "@csalsa/operators";
import { coilPower } from "../coils/power.ts";
import { spatialAxes } from "../model/measurement.ts";
import { noiseOfOuterKSpace } from "../noise/k-space.ts";
import { calibrate, type CoilNoise } from "./calibrate.ts";
import { plainEncoding, sharedEncoding } from "./encoding.ts";
import { estimatedMaps, givenMaps } from "./maps.ts";
import { type Scan, type ScanModel, sharedPattern } from "./sampling.ts";
import { weightFor } from "./weight.ts";

function timesEach(picture: Tensor, factors: Float64Array | undefined, exponent: number): Tensor {
  const { data } = picture;
  if (factors) for (let i = 0; i < data.length; i++) data[i] *= (factors[i % factors.length] || 1) ** exponent;
  return picture;
}

/** Right maps leave up to 1.3 times the noise, and an object that folds over by an eighth 1.4 times. */
const MOST_MISFIT = 1.35;
/** Where noise is faint, maps may miss so much of the data and still give a good picture. */
const HARMLESS = 0.03;

export function isUnexplained(misfit: number, sigma: number, data: Tensor): boolean {
  const noise = sigma * Math.sqrt(sizeOf(data.shape));
  return misfit > MOST_MISFIT * noise && misfit > Math.hypot(noise, HARMLESS * norm(data));
}

function misfitWarnings(misfit: number, sigma: number, data: Tensor): string[] {
  if (!isUnexplained(misfit, sigma, data)) return [];
  return [
    `the coil maps leave ${Math.round((100 * misfit) / norm(data))}% of the data unexplained, far more than their noise. ` +
      "Likely causes: an object that is larger than the field of view; motion; maps of another scan; " +
      "a phase in a picture that was said to be real",
  ];
}

export function manyCoils(scan: Scan, coils: ArrayInput | string, real: boolean, noise: CoilNoise): ScanModel {
  const { y, grid } = scan;
  const { pattern, shared } = sharedPattern(scan);
  const { whitening, centre, sigma, notes } = calibrate(scan, pattern, shared, noise);
  const white = (values: Tensor): Tensor => whitening?.whiten(values) ?? values;
  const coloured = (values: Tensor): Tensor => whitening?.colour(values) ?? values;

  const estimate = typeof coils === "string" ? estimatedMaps(coils, centre, grid) : undefined;
  const maps = estimate?.maps ?? white(givenMaps(coils as ArrayInput, y.shape));
  // Estimated maps are normalised in the whitened coils, but the result is to be the root sum of squares of the given
  // ones.
  const shading = estimate && whitening && coilPower(coloured(maps));
  const power = coilPower(maps);
  const blind = power.includes(0) ? ["The picture was set to zero where every coil map is."] : [];

  const space = makeSpace(real ? "real" : "complex", grid, "signal");
  const encoding = shared ? sharedEncoding(scan, pattern) : plainEncoding(scan);
  const operator = encoding.operatorOf(space, maps, power);
  const data = { ...white(encoding.data), shape: operator.codomain.shape };
  const facts = { grid, power, share: sizeOf(data.shape) / sizeOf(y.shape), norm: norm(data) };
  return {
    ...{ operator, data, separateParts: !!estimate, support: blind.length > 0 ? power : undefined },
    notes: [...notes, ...(estimate ? [estimate.note] : []), ...blind],
    start: () => applyUntyped(adjoint(operator), data),
    estimateNoise: () => ({ sigma: sigma() ?? noiseOfOuterKSpace(y, scan.observed.data, grid).sigma }),
    weightAt: (level) => (sigma() === undefined ? undefined : weightFor(level, facts)),
    review: ({ misfit, sigma: level = 0 }) => misfitWarnings(misfit, level, data),
    encode: (picture) => timesEach(picture, shading, 0.5),
    decode: (picture) => timesEach(picture, shading, -0.5),
    predict(picture) {
      const transform = fft(complexSpace(y.shape), { centered: true, axes: spatialAxes(y.shape, true) });
      return coloured(applyUntyped(multiply([transform, coilSensitivities(space, maps)]), picture));
    },
  };
}
