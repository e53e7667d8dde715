import {
  type ArrayInput,
  InputError,
  lazy,
  type LikeInput,
  likeInput,
  makeSpace,
  requireAllFinite,
  requireInteger,
  showShape,
} from "@csalsa/core";
import { radon } from "@csalsa/operators";
import { filteredBackProjection } from "../ct/back-projection.ts";
import { readMeasurement, requireFiniteValues } from "../model/measurement.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import { reusing } from "../model/reuse.ts";
import { noiseOfSinogram } from "../noise/sinogram.ts";
import { assemble, type Model } from "../solve/assemble.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export interface CtOptions extends TaskOptions {
  /** In degrees, one for each row of the sinogram. Default: evenly from 0 up to, but without, 180. */
  readonly angles?: ArrayLike<number>;
  /** The column, which may be fractional, of the axis of rotation. Default: ⌊bins/2⌋. */
  readonly center?: number;
  /** The side of the square picture, in pixels as wide as a bin. Default: the number of bins. */
  readonly size?: number;
}

function radiansOf(degrees: ArrayLike<number> | undefined, views: number): number[] {
  if (degrees === undefined) return Array.from({ length: views }, (_, view) => (Math.PI * view) / views);
  if (degrees.length !== views) {
    throw new InputError(`there are ${degrees.length} angles but the sinogram has ${views} rows; it is [angles, bins]`);
  }
  requireAllFinite("angles", degrees);
  return Array.from(degrees, (angle) => (angle * Math.PI) / 180);
}

/** On the objects of the quality benchmark it is 2 to 5 dB below TV. */
const FOR_TEXTURES = "in CT the nonlocal regularizer suits only fine textures; on objects with edges, tv is better";

const reusedRadon = /* @__PURE__ */ reusing(radon);

/** Describes {@link ct} without solving it. */
export function ctTask<Input extends ArrayInput>(sinogram: Input, options: CtOptions = {}): Task<LikeInput<Input>> {
  requireKnownOptions("ct", options, ["angles", "center", "size"]);
  const measurement = readMeasurement("the sinogram", sinogram, options);
  const { y, channels } = measurement;
  if (y.shape.length < 2 + Number(channels)) {
    throw new InputError(`a sinogram is [angles, bins] or [slices, angles, bins], but this is ${showShape(y.shape)}`);
  }
  requireFiniteValues("the sinogram", y, "replace it, as with the mean of its neighbours");
  const [views, detectors] = y.shape.slice(-2);
  const { center, size = detectors } = options;
  requireInteger("size", size, 1);
  if (center !== undefined && !(center >= 0 && center <= detectors - 1)) {
    throw new InputError(`center must lie on the detector, from column 0 to ${detectors - 1}, but is ${center}`);
  }
  const space = makeSpace(y.field, [...y.shape.slice(0, -2), size, size], "signal");
  const angles = radiansOf(options.angles, views);
  const operator = reusedRadon(space, { angles, detectors, center });
  const warnings = options.regularizer === "nonlocal" ? [FOR_TEXTURES] : [];
  const model: Model = {
    operator,
    warnings,
    start: lazy(() => filteredBackProjection(operator, y, angles, center ?? detectors >> 1)),
    estimateNoise: () => noiseOfSinogram(measurement, angles),
  };
  return assemble(measurement, model, options, (x) => likeInput(x, sinogram));
}

/** The simplest picture whose parallel-beam projections agree with the sinogram, of shape [angles, bins]. */
export function ct<Input extends ArrayInput>(
  sinogram: Input,
  options?: CtOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(ctTask<Input>, sinogram, options);
}
