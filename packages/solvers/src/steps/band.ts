// A periodic filter S, restricted to a band of whole slices, separates by frequency along the band into Toeplitz matrices.
import { indexMap, lengthOf, type Shape, sizeOf, type Values } from "@csalsa/core";
import { complexFft, gatherer, halfShape, type Heap, realFft, toeplitzSolver } from "@csalsa/kernels";
import { type Band, type DataGrid, placesInBand } from "../plan/data-grid.ts";

export interface BandSolver {
  /** Takes S from its response to `impulse`, which is one where the bands meet in each channel, and adds ridge·I. */
  factor(response: Values, ridge: number): void;
  /** Keeps the band's part of a right side. */
  read(grid: Values): void;
  /** Adds the solution to the band of a grid. */
  addSolution(grid: Values): void;
  clear(grid: Values): void;
}

export function bandSolver(heap: Heap, grid: DataGrid, band: Band): BandSolver {
  const { field } = grid.basis.domain;
  // The slices stand first. The band's own axis is left with length one, so that a line's band has an axis to transform.
  const shape = [band.width, ...grid.shape.with(band.axis, 1)];
  const along = (grid.fourier?.axes ?? []).filter((axis) => axis !== band.axis);
  const axes = (along.length > 0 ? along : [band.axis]).map((axis) => axis + 1);
  const lines = sizeOf(field === "real" ? halfShape(shape, axes) : shape) / band.width;
  const transform = (field === "real" ? realFft : complexFft)(heap, shape, axes);
  const places = gatherer(heap, placesInBand(band, grid), sizeOf(grid.shape), true);
  const [values, scratch] = [heap.allocate(lengthOf({ field, shape })), heap.scratch(2 * band.width * lines)];
  const toeplitz = toeplitzSolver(heap, band.width, lines);

  // The transform weighs its frequencies, as its response to an impulse shows.
  const units = heap.allocate(lines);
  const ofImpulse = scratch.take();
  impulsePlaces(shape, [0, ...axes], []).forEach((place) => (values[place] = 1));
  transform.forward(values, ofImpulse);
  units.set(ofImpulse.subarray(0, lines));
  scratch.release();

  return {
    factor(response, ridge) {
      const spectrum = scratch.take();
      places.forward(response, values);
      transform.forward(values, spectrum);
      toeplitz.factor(spectrum, units, ridge);
      scratch.release();
    },
    clear: places.clear,
    read: (right) => places.forward(right, values),
    addSolution(out) {
      const spectrum = scratch.take();
      transform.forward(values, spectrum);
      toeplitz.solve(spectrum);
      transform.inverse(spectrum, values);
      places.addAdjoint(values, out);
      scratch.release();
    },
  };
}

/** One place in each channel: along `axes` it is where the bands start, or the first. */
export function impulsePlaces(shape: Shape, axes: Shape, bands: readonly Band[]): Int32Array {
  const channels = shape.map((length, axis) => (axes.includes(axis) ? 1 : length));
  return indexMap(channels, shape, (axis, i) => bands.find((band) => band.axis === axis)?.start ?? i);
}
