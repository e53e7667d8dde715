import { type ArrayInput, InputError, requireNonNegative, requirePositive } from "@csalsa/core";
import type { TaskOptions } from "../model/options.ts";
import type { Axis } from "./axis.ts";

export interface CtOptions extends TaskOptions {
  /** In degrees, one for each row of the sinogram. Default: evenly from 0 up to, but without, 180. */
  readonly angles?: ArrayLike<number>;
  /** The column, which may be fractional, of the axis of rotation. Default: ⌊bins/2⌋, unless the views contradict it. */
  readonly center?: number | "estimate";
  /** The side of the square picture, in pixels as wide as a bin is at the axis. Default: the number of bins. */
  readonly size?: number;
  /** The side of the square that holds the object and is solved for, at least `size`. Default: from the shadow. */
  readonly extent?: number;
  /** The counts without the object: a level, or rows like the sinogram's, which are averaged. The sinogram then holds counts. */
  readonly flat?: ArrayInput | number;
  /** The counts without the beam, in the same forms. Default: 0. */
  readonly dark?: ArrayInput | number;
  /** Leaves in the stripes of the sinogram that become rings. Default: false. */
  readonly keepRings?: boolean;
  /** For a fan beam and a flat detector: from the source to the axis, in the unit of `pitch`. Default: parallel rays. */
  readonly sourceDistance?: number;
  /** From the axis to the detector. Default: 0. */
  readonly detectorDistance?: number;
  /** The width of a bin. Default: 1, so that the distances are in bins. */
  readonly pitch?: number;
  /**
   * What `findAxis` gave for a stack, of which this is a slice.
   * @internal
   */
  readonly axis?: Axis;
}

export const CT_OPTIONS = [
  ...["angles", "center", "size", "extent", "flat", "dark", "keepRings"],
  ...["sourceDistance", "detectorDistance", "pitch", "axis"],
] as (keyof CtOptions)[];

export function checkCtOptions(options: CtOptions, bins: number): void {
  const { center, flat, dark, sourceDistance } = options;
  const onDetector = typeof center === "number" && center >= 0 && center <= bins - 1;
  if (center !== undefined && center !== "estimate" && !onDetector) {
    throw new InputError(
      `center must lie on the detector, from column 0 to ${bins - 1}, or be "estimate", but is ${center}`,
    );
  }
  if (dark !== undefined && flat === undefined) throw new InputError("dark needs a flat field too; give flat and dark");
  if (flat !== undefined && options.noise === "poisson") {
    throw new InputError("flat needs Gaussian noise, which it weights by the counts; Poisson noise is for emission");
  }
  if (flat !== undefined && options.background !== undefined) {
    throw new InputError("background must be left out with a flat field; give the counts' offset as the dark field");
  }
  const idle = (["detectorDistance", "pitch"] as const).find((name) => options[name] !== undefined);
  if (idle && sourceDistance === undefined) throw new InputError(`${idle} needs sourceDistance too, for a fan beam`);
}

/** The distance of a fan's source from the axis in pixels, and the width of a pixel in the unit of the distances. */
export function fanOf(options: CtOptions): { source: number; pixel: number } | undefined {
  const { sourceDistance, detectorDistance = 0, pitch = 1 } = options;
  if (sourceDistance === undefined) return undefined;
  requirePositive("sourceDistance", sourceDistance);
  requireNonNegative("detectorDistance", detectorDistance);
  requirePositive("pitch", pitch);
  const source = (sourceDistance + detectorDistance) / pitch;
  return { source, pixel: sourceDistance / source };
}
