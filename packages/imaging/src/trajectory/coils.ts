// The coils of a scan along a trajectory: their sensitivities, and the whitening of their noise.
import { complexTensor, InputError, requireOneOf, type Tensor } from "@csalsa/core";
import { espirit } from "../coils/espirit.ts";
import { givenWhitening, type Whitening } from "../coils/whitening.ts";
import type { CoilNoise } from "../mri/calibrate.ts";
import { calibrationOf } from "./calibration.ts";
import { noiseAlong, type SampledNoise } from "./noise.ts";
import type { Sampling } from "./sampling.ts";

/** All after any whitening. */
export interface Coils {
  readonly y: Tensor;
  /** Absent if one coil sees the picture as it is. */
  readonly maps?: Tensor;
  readonly noise: SampledNoise;
  readonly notes: readonly string[];
  /** Undoes the whitening. */
  colour(values: Tensor): Tensor;
}

/** Many samples make each central frequency, which so has about this share of their σ. At 3, pictures lose 0.4 dB. */
const GRIDDED_NOISE = 0.5;
/** An estimated covariance counts if it has this many samples for each coil, and is this far from white. */
const LEAST = { samples: 50, spread: 1.3, correlation: 0.25 };

function whiteningFor(given: CoilNoise, { scan }: SampledNoise, coils: number): Whitening | undefined {
  if (typeof given !== "string") {
    if (coils > 1) return givenWhitening(given, coils);
    throw new InputError("coilNoise needs a k-space of several coils, but this has one; leave it out");
  }
  requireOneOf("coilNoise, unless it is an array,", given, ["estimate", "white"]);
  if (given === "white" || coils === 1 || !scan || scan.shape[1] < LEAST.samples * coils) return undefined;
  const found = scan.data.some(Boolean) ? givenWhitening(scan, coils) : undefined;
  return found && (found.spread > LEAST.spread || found.correlation > LEAST.correlation) ? found : undefined;
}

/** Maps are estimated before whitening, so that the picture is the root sum of squares of the given coils. */
export function coilsOf(y: Tensor, sampling: Sampling, coilNoise: CoilNoise): Coils {
  const [{ coils, shape }, noise] = [sampling, noiseAlong(y, sampling)];
  const whitening = whiteningFor(coilNoise, noise, coils);
  const centre = sampling.maps || coils === 1 ? undefined : calibrationOf(y, sampling, noise.sigma);
  const maps = centre ? espirit(centre, shape, GRIDDED_NOISE * noise.sigma).maps : sampling.maps;
  const box = centre?.shape.slice(1).join(" × ");
  const notes = box
    ? [`${coils} coil sensitivities were estimated from the central ${box} frequencies, by ESPIRiT.`]
    : [];
  if (!whitening || !maps) return { y, maps, noise, notes, colour: (values) => values };
  const { whiten, colour, spread, correlation } = whitening;
  const white = whiten(y);
  return {
    ...{ y: white, colour, noise: noiseAlong(white, sampling) },
    maps: whiten(maps.field === "complex" ? maps : complexTensor(maps.shape, maps.data)),
    notes: [
      ...notes,
      `The coils' noise was whitened: its level differs by up to ${spread.toFixed(1)} times, and its correlation ` +
        `reaches ${correlation.toFixed(2)}.`,
    ],
  };
}
