import {
  defineBuiltInOperator,
  describeSpace,
  InputError,
  type LinearOp,
  makeSpace,
  requireAllFinite,
  requireFinite,
  requireInteger,
  requireNonNegative,
  requirePositive,
  type Space,
} from "@csalsa/core";
import { fanProjector } from "@csalsa/kernels";
import type { radon } from "./radon.ts";

/** Lengths are in pixels of the picture. */
export interface FanBeamOptions {
  /** In radians. At 0 the source is above the picture and the detector runs left to right; at π/2 it is on the left. */
  readonly angles: ArrayLike<number>;
  /** From the source to the axis of rotation. The source must pass outside the picture. */
  readonly sourceDistance: number;
  /** From the axis to the detector. Default: 0, a detector that is imagined at the axis. */
  readonly detectorDistance?: number;
  /** The width of a detector. Default: the magnification, so that it is one pixel wide at the axis. */
  readonly pitch?: number;
  /** How many detectors. Default: enough to see every pixel in every view. */
  readonly detectors?: number;
  /** The detector position, which may be fractional, of the ray through the axis. Default: ⌊detectors/2⌋. */
  readonly center?: number;
}

/** How near the source may come to the axis: it keeps two pixels from the centres of the corners. */
export const nearestSource = (height: number, width: number): number => Math.hypot(height >> 1, width >> 1) + 2;

/** Beyond this many detectors' widths from the source, rounding takes over 10⁻⁷ of the difference between two rays. */
const FURTHEST = 1e8;

/**
 * Fan-beam projections onto a flat detector, from [height, width] to [angles, detectors]; any axes before those count
 * slices. The axis passes through pixel (⌊height/2⌋, ⌊width/2⌋). With s = x·cos θ − y·sin θ and t = x·sin θ + y·cos θ,
 * the pixel x to its right and y below it falls on detector position
 *
 *     center + s·(sourceDistance + detectorDistance) / ((sourceDistance + t)·pitch)
 *
 * A detector holds the mean line integral of the rays that reach it (the distance-driven model), and the adjoint is
 * exact. As the source recedes this becomes {@link radon}.
 */
export function fanBeam<X extends Space>(space: X, options: FanBeamOptions): ReturnType<typeof radon<X>> {
  if (space.shape.length < 2) throw new InputError(`fanBeam needs two axes or more, but got ${describeSpace(space)}`);
  if (!options?.angles?.length)
    throw new InputError("fanBeam: angles must be a list of at least one angle, in radians");
  const { sourceDistance: source, detectorDistance = 0, pitch = (source + detectorDistance) / source } = options;
  requirePositive("fanBeam: sourceDistance", source);
  requireNonNegative("fanBeam: detectorDistance", detectorDistance);
  requirePositive("fanBeam: pitch", pitch);
  const [height, width] = space.shape.slice(-2);
  const [nearest, step] = [nearestSource(height, width), pitch / (source + detectorDistance)];
  if (source < nearest) {
    throw new InputError(
      `fanBeam: the source must pass outside the picture, ${Math.ceil(nearest)} pixels or more from the axis, ` +
        `but sourceDistance is ${source}`,
    );
  }
  if (step > 1 || step < 1 / FURTHEST) {
    throw new InputError(
      `fanBeam: the detector must be from 1 to ${FURTHEST} times its pitch from the source, but is ${1 / step}; ` +
        "for parallel rays use radon",
    );
  }
  const reach = Math.ceil(Math.tan(Math.asin((nearest - 1) / source)) / step);
  const { detectors = 2 * reach + 1, center = Math.floor(detectors / 2) } = options;
  const fan = { angles: Array.from(options.angles), detectors, center, source, step };
  requireAllFinite("fanBeam: angles", fan.angles);
  requireInteger("fanBeam: detectors", detectors, 1);
  requireFinite("fanBeam: center", center);
  const projection: LinearOp = defineBuiltInOperator({
    name: "fanBeam",
    adjointName: "fanBackProjection",
    key: `fanBeam at ${fan.angles} from ${source} onto ${detectors} of ${step} about ${center}`,
    domain: space,
    codomain: makeSpace(space.field, [...space.shape.slice(0, -2), fan.angles.length, detectors], "signal"),
    shiftInvariant: true,
    prepare: ({ heap }) => fanProjector(heap, height, width, fan),
  });
  return projection as ReturnType<typeof radon<X>>;
}
