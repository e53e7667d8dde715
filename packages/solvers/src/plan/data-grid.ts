// Where the observations lie. The coarsest lattice that holds them all is the data's grid; the rest of it is missing.
import { type FourierRole, indexMap, type LinearOp, makeSpace, memoize, type Product } from "@csalsa/core";
import { type Shape, sizeOf, stridesOf } from "@csalsa/core";
import type { MissingData } from "./missing-data.ts";

/** Whole slices along an axis, of which nothing was observed. It may wrap around. */
export interface Band {
  readonly axis: number;
  readonly start: number;
  readonly width: number;
}

/** Every `steps`-th entry along each axis, from `offsets` on. */
export interface Lattice {
  readonly steps: Shape;
  readonly offsets: Shape;
}

interface Pattern {
  readonly shape: Shape;
  /** Absent if the grid is the filter's own. */
  readonly lattice?: Lattice;
  /** The place of each observation. */
  readonly observed: Int32Array;
  /** The widest along each axis of a Fourier basis. */
  readonly bands: readonly Band[];
  /** The missing places outside the bands. */
  readonly scattered: Int32Array;
}

export interface DataGrid extends Pattern {
  /** U on this grid. */
  readonly basis: LinearOp;
  readonly fourier?: FourierRole;
}

function placesOf({ factors }: Product): Int32Array {
  const [first, ...inner] = factors.map(({ atom }) => (atom.selection as () => Int32Array)());
  return inner.reduce((places, indices) => places.map((place) => indices[place]), first);
}

/** For each axis, which of its positions hold an observation. */
function occupancy(seen: Uint8Array, shape: Shape): Uint8Array[] {
  const [strides, width] = [stridesOf(shape), shape[shape.length - 1]];
  const occupied = shape.map((length) => new Uint8Array(length));
  const columns = occupied[shape.length - 1];
  for (let row = 0; row < seen.length; row += width) {
    let any = 0;
    for (let i = 0; i < width; i++) {
      columns[i] |= seen[row + i];
      any |= seen[row + i];
    }
    for (let axis = 0; axis < shape.length - 1; axis++)
      occupied[axis][Math.floor(row / strides[axis]) % shape[axis]] |= any;
  }
  return occupied;
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

function stepOf(occupied: Uint8Array): number {
  const first = occupied.indexOf(1);
  return occupied.reduce((step, any, i) => (any ? gcd(step, i - first) : step), occupied.length);
}

function widestBand(occupied: Uint8Array, axis: number): Band {
  const [first, { length }] = [occupied.indexOf(1), occupied];
  let widest = { axis, start: 0, width: 0 };
  for (let i = first + 1, width = 0; i < first + length; i++) {
    width = occupied[i % length] ? 0 : width + 1;
    if (width > widest.width) widest = { axis, start: (i + 1 - width) % length, width };
  }
  return widest;
}

/** The places of a band, slice after slice. Along every axis it starts where that axis's band does. */
export function placesInBand({ axis, width }: Band, { shape, bands }: Pick<Pattern, "shape" | "bands">): Int32Array {
  const starts = shape.map((_, each) => bands.find((band) => band.axis === each)?.start ?? 0);
  const slice = indexMap(shape.with(axis, 1), shape, (each, i) =>
    each === axis ? 0 : (starts[each] + i) % shape[each],
  );
  const [places, stride] = [new Int32Array(width * slice.length), stridesOf(shape)[axis]];
  for (let row = 0, next = 0; row < width; row++) {
    const offset = ((starts[axis] + row) % shape[axis]) * stride;
    for (let i = 0; i < slice.length; i++) places[next++] = offset + slice[i];
  }
  return places;
}

/** The places of the `count` zeros. */
function unseen(seen: Uint8Array, count: number): Int32Array {
  const places = new Int32Array(count);
  for (let i = 0, next = 0; next < count; i++) if (seen[i] === 0) places[next++] = i;
  return places;
}

function patternOf(observed: Int32Array, shape: Shape, axes: Shape): Pattern {
  const seen = new Uint8Array(sizeOf(shape));
  for (let i = 0; i < observed.length; i++) seen[observed[i]] = 1;
  const occupied = occupancy(seen, shape);
  const steps = occupied.map((each, axis) => (axes.includes(axis) ? stepOf(each) : 1));
  if (steps.some((step) => step > 1)) {
    const coarse = shape.map((length, axis) => length / steps[axis]);
    const onCoarse = indexMap(shape, coarse, (axis, i) => Math.floor(i / steps[axis]));
    const offsets = occupied.map((each, axis) => each.indexOf(1) % steps[axis]);
    const places = observed.map((place) => onCoarse[place]);
    return { ...patternOf(places, coarse, axes), lattice: { steps, offsets } };
  }
  const bands = axes.map((axis) => widestBand(occupied[axis], axis)).filter(({ width }) => width > 0);
  const outsideBands = bands.reduce(
    (count, { axis, width }) => (count / shape[axis]) * (shape[axis] - width),
    seen.length,
  );
  const count = outsideBands - observed.length;
  for (const band of count > 0 ? bands : []) placesInBand(band, { shape, bands }).forEach((place) => (seen[place] = 1));
  return { shape, observed, bands, scattered: unseen(seen, count) };
}

const fourierOf = ({ factors }: Product): FourierRole | undefined =>
  factors.length === 1 && !factors[0].adjoint ? factors[0].atom.fourier : undefined;

export const dataGridOf = memoize(({ selection, dataBasis }: MissingData): DataGrid => {
  const [{ field, shape, kind }, fourier] = [selection.domain, fourierOf(dataBasis)];
  const pattern = patternOf(placesOf(selection), shape, fourier?.axes ?? []);
  const basis =
    pattern.lattice && fourier ? fourier.on(makeSpace(field, pattern.shape, kind), fourier.axes) : dataBasis;
  return { ...pattern, basis, fourier };
});

/** The places of the bands and the scattered ones. */
export function missingPlaces({ observed, shape }: DataGrid): Int32Array {
  const seen = new Uint8Array(sizeOf(shape));
  for (let i = 0; i < observed.length; i++) seen[observed[i]] = 1;
  return unseen(seen, seen.length - observed.length);
}

export const isIncomplete = ({ observed, shape }: DataGrid): boolean => observed.length < sizeOf(shape);
