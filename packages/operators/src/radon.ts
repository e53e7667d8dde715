import {
  defineBuiltInOperator,
  describeSpace,
  InputError,
  lazy,
  type LinearOp,
  makeSpace,
  requireAllFinite,
  requireFinite,
  requireInteger,
  type Shape,
  type Space,
} from "@csalsa/core";
import { projector, projectorTables } from "@csalsa/kernels";

export interface RadonOptions {
  /** In radians. At 0 the detector sums columns, left to right; at π/2 it sums rows, bottom to top. */
  readonly angles: ArrayLike<number>;
  /** How many detectors, each one pixel wide. Default: enough to see every pixel in every view. */
  readonly detectors?: number;
  /** The detector position, which may be fractional, of the axis of rotation. Default: ⌊detectors/2⌋. */
  readonly center?: number;
}

type Sinograms<S extends Shape> = S extends readonly [...infer Slices extends Shape, number, number]
  ? readonly [...Slices, number, number]
  : Shape;

/**
 * Parallel-beam projections, from [height, width] to [angles, detectors]; any axes before those count slices. The
 * axis of rotation passes through pixel (⌊height/2⌋, ⌊width/2⌋), and the pixel x to its right and y below it falls on
 * detector position center + x·cos θ − y·sin θ.
 *
 * Each pixel is shared among the detectors under it (the distance-driven model), placed to within 1/16 of its width.
 * Weights are never negative, a view keeps the sum of what it sees, and the adjoint is exact.
 */
export function radon<X extends Space>(
  space: X,
  options: RadonOptions,
): LinearOp<X, Space<X["field"], Sinograms<X["shape"]>, "signal">> {
  if (space.shape.length < 2) throw new InputError(`radon needs two axes or more, but got ${describeSpace(space)}`);
  if (!options?.angles?.length) throw new InputError("radon: angles must be a list of at least one angle, in radians");
  const [height, width] = space.shape.slice(-2);
  const reach = Math.ceil(Math.hypot(height >> 1, width >> 1)) + 1;
  const { detectors = 2 * reach + 1, center = Math.floor(detectors / 2) } = options;
  const angles = Array.from(options.angles);
  requireAllFinite("radon: angles", angles);
  requireInteger("radon: detectors", detectors, 1);
  requireFinite("radon: center", center);
  const shape = [...space.shape.slice(0, -2), angles.length, detectors] as Shape as Sinograms<X["shape"]>;
  const tables = lazy(() => projectorTables(height, width, { angles, detectors, center }));
  return defineBuiltInOperator({
    name: "radon",
    adjointName: "backProjection",
    key: `radon at ${angles} onto ${detectors} about ${center}`,
    domain: space,
    codomain: makeSpace(space.field, shape, "signal"),
    shiftInvariant: true,
    prepare: ({ heap }) => projector(heap, tables()),
  });
}
