// A trajectory, read and checked against its k-space and its coil maps.
import {
  type ArrayInput,
  InputError,
  requireInteger,
  requireOneOf,
  requirePositive,
  sameShape,
  type Shape,
  showShape,
  type Tensor,
} from "@csalsa/core";
import { readArray, requireFiniteValues } from "../model/measurement.ts";
import { coilMapsOf, type Layout, layoutOf } from "./layout.ts";
import { type Readout, readoutOf } from "./readout.ts";
import { unitsOf } from "./units.ts";

export interface TrajectoryOptions {
  /**
   * The frequency of each sample of a radial, spiral or other scan: [...samples, 2 or 3], with the coordinates first, or
   * complex. The k-space is then [...samples], with any coils first or last. Default: the k-space is a grid.
   */
  readonly trajectory?: ArrayInput;
  /** Turns the trajectory into cycles across the picture. Default: 1, unless it reaches ±0.5, ±1 or ±π. */
  readonly trajectoryScale?: number;
  /** With a trajectory: the side of the picture, or one for each axis. Default: that of the maps, or what it resolves. */
  readonly size?: number | readonly number[];
}

export const TRAJECTORY_OPTIONS = ["trajectory", "trajectoryScale", "size"] as const;

export function requireNoneWithoutTrajectory(options: TrajectoryOptions): void {
  const given = TRAJECTORY_OPTIONS.find((name) => options[name] !== undefined);
  if (given) throw new InputError(`${given} needs a trajectory; a k-space on a grid gives a picture of its own size`);
}

export interface Sampling extends Layout {
  /** As `nufft` takes it. */
  readonly trajectory: Tensor;
  /** The distance of each sample from the centre, in cycles. */
  readonly radii: Float64Array;
  /** Of the picture. */
  readonly shape: Shape;
  /** [coils, ...shape], if they were given. */
  readonly maps?: Tensor;
  readonly readout?: Readout;
  readonly notes: readonly string[];
}

function givenMaps(coils: ArrayInput | string | undefined, { coils: count, columns }: Layout): Tensor | undefined {
  if (typeof coils === "string") requireOneOf("coils, unless it is an array,", coils, ["estimate"]);
  if (coils === undefined || typeof coils === "string") return undefined;
  const maps = readArray("coils", coils);
  requireFiniteValues("a coil map", maps, "set the maps to 0 where they are not known");
  if (maps.data.every((value) => value === 0)) throw new InputError('the coil maps are all zero; try "estimate"');
  return coilMapsOf(maps, count, columns.length);
}

function givenShape(size: TrajectoryOptions["size"], rank: number, maps?: Tensor): Shape | undefined {
  const ofMaps = maps?.shape.slice(1);
  if (size === undefined) return ofMaps;
  const shape = typeof size === "number" ? Array<number>(rank).fill(size) : size;
  if (shape.length !== rank) {
    throw new InputError(`size needs one number, or one for each of the trajectory's ${rank} axes, but is ${size}`);
  }
  shape.forEach((length) => requireInteger("size", length, 1));
  if (!ofMaps || sameShape(ofMaps, shape)) return shape;
  throw new InputError(`size is ${showShape(shape)} but the coil maps are ${showShape(ofMaps)}; leave out size`);
}

/** Even a partial echo goes this share of its reach to the other side. */
const OTHER_SIDE = 0.02;

/** Indices into a grid, from 0 to n, would pass for a corner of k-space. Half spokes may keep to one side of one axis. */
function requireAroundZero(columns: Layout["columns"], reaches: readonly number[]): void {
  const oneSided = (k: Float64Array, axis: number): boolean => k.every((each) => each > -OTHER_SIDE * reaches[axis]);
  if (columns.length === 1 || !columns.every(oneSided)) return;
  throw new InputError("the trajectory is nowhere negative, but must be centred on zero; subtract its middle");
}

/** What a trajectory means for a k-space of this shape. */
export function samplingOf(
  kSpace: Shape,
  options: TrajectoryOptions & { readonly trajectory: ArrayInput; readonly coils?: ArrayInput | string },
): Sampling {
  const given = readArray("trajectory", options.trajectory);
  requireFiniteValues("the trajectory", given, "leave that sample out of it and of the k-space");
  requirePositive("trajectoryScale", options.trajectoryScale ?? 1);
  const layout = layoutOf(kSpace, given);
  const [{ samples, columns }, readout, maps] = [layout, readoutOf(layout), givenMaps(options.coils, layout)];
  const rank = columns.length;
  const reaches = columns.map((k) => k.reduce((most, each) => Math.max(most, Math.abs(each)), 0));
  requireAroundZero(columns, reaches);
  const wanted = givenShape(options.size, rank, maps);
  const { shape, factors, notes } = unitsOf({ reaches, step: readout?.step }, wanted, options.trajectoryScale);
  const data = new Float64Array(rank * columns[0].length);
  columns.forEach((k, axis) => k.forEach((each, i) => (data[i * rank + axis] = each * factors[axis])));
  const radii = columns[0].map((_, i) =>
    Math.sqrt(columns.reduce((sum, k, axis) => sum + (k[i] * factors[axis]) ** 2, 0)),
  );
  return {
    ...{ ...layout, shape, maps, notes, radii, readout },
    trajectory: { field: "real", shape: [...samples, rank], data },
  };
}
