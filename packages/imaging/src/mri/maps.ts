// The coils' sensitivities, given or estimated, for coils that may have been whitened.
import {
  type ArrayInput,
  complexTensor,
  InputError,
  requireOneOf,
  sameShape,
  type Shape,
  showShape,
  type Tensor,
} from "@csalsa/core";
import { spans } from "../coils/calibration.ts";
import { mapsOf } from "../coils/espirit.ts";
import { blurredRatios } from "../coils/ratios.ts";
import { readArray, requireFiniteValues } from "../model/measurement.ts";
import type { Centre } from "./calibrate.ts";

const NARROWEST = 4;

export function givenMaps(coils: ArrayInput, shape: Shape): Tensor {
  const maps = readArray("coils", coils);
  if (!sameShape(maps.shape, shape)) {
    throw new InputError(
      `the coil maps are ${showShape(maps.shape)} but the k-space is ${showShape(shape)}; they must agree`,
    );
  }
  requireFiniteValues("a coil map", maps, "set the maps to 0 where they are not known");
  if (maps.data.every((value) => value === 0)) throw new InputError('the coil maps are all zero; try "estimate"');
  return maps.field === "complex" ? maps : complexTensor(shape, maps.data);
}

/** By ESPIRiT if the centre has a subspace. They have Σ|s|² = 1, or 0 where there is no signal at all. */
export function estimatedMaps(
  word: string,
  { samples: calibration, subspace: subspaceOf }: Centre,
  grid: Shape,
): { maps: Tensor; note: string } {
  requireOneOf("coils, unless it is an array,", word, ["estimate"]);
  const [coils, ...box] = calibration.shape;
  if (!spans(box, grid, NARROWEST)) {
    throw new InputError(
      `estimating coils needs ${NARROWEST} samples or more along each axis, none missing, about the centre of k-space, ` +
        `but there are ${showShape(box)}; give the maps, and check that the k-space is centred`,
    );
  }
  const from = `${coils} coil sensitivities were estimated from the central ${box.join(" × ")} samples`;
  const subspace = subspaceOf();
  if (subspace) return { maps: mapsOf(subspace, calibration, grid).maps, note: `${from}, by ESPIRiT.` };
  return {
    maps: blurredRatios(calibration, grid),
    note: `${from}, as ratios of blurred pictures. That is rougher than ESPIRiT, which needs more samples or coils.`,
  };
}
