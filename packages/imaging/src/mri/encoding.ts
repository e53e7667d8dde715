// A Cartesian scan of several coils as an operator and its data, in the form whose iterations cost least. The data take
// the shifts of the centred DFT, and its transform along a readout that is always fully sampled. Both are unitary, so
// the misfit stays what it was.
import { adjoint, applyUntyped, complexSpace, handOver, indexMap, type LinearOp, multiply } from "@csalsa/core";
import { realSpace, type Shape, sizeOf, type Space, stridesOf, type Tensor, wrap, zeros } from "@csalsa/core";
import { coilSensitivities, fft, mask } from "@csalsa/operators";
import { withLevelPower } from "../coils/power.ts";
import { spatialAxes } from "../model/measurement.ts";
import { observedPart } from "../solve/fidelity.ts";
import { marginal, type Scan } from "./sampling.ts";

export interface Encoding {
  /** The observed values, as [coils, count] if the coils have the same. */
  readonly data: Tensor;
  /** Onto them, from a picture under these maps, whose Σ|s|² is `power`. */
  operatorOf(space: Space, maps: Tensor, power: Float64Array): LinearOp;
}

/** `after` gives the transform of the coils' pictures, of whose entries `observed` marks the first. */
function through(after: (views: Space) => LinearOp[], observed: (views: Space) => Tensor): Encoding["operatorOf"] {
  return (space, maps, power) => {
    const views = coilSensitivities(space, handOver(withLevelPower(maps, power)));
    return multiply([mask(views.codomain, observed(views.codomain)), ...after(views.codomain), views]);
  };
}

/** A pattern for so many coils, and zeros for any further one. */
function repeated(pattern: Float64Array, coils: number, { shape }: Space): Tensor {
  if (sizeOf(shape) === coils * pattern.length && coils > 1)
    return { field: "real", shape: shape.slice(1), data: pattern };
  const all = zeros(realSpace(shape));
  for (let coil = 0; coil < coils; coil++) all.data.set(pattern, coil * pattern.length);
  return all;
}

/** For coils that differ in their samples. */
export function plainEncoding({ y, observed }: Scan): Encoding {
  const after = (views: Space): LinearOp[] => [fft(views, { centered: true, axes: spatialAxes(y.shape, true) })];
  return { data: observedPart(y, observed), operatorOf: through(after, (views) => repeated(observed.data, 1, views)) };
}

/** The axes from the first to the last along which the pattern varies. */
function encodedAxes(pattern: Float64Array, grid: Shape): number[] {
  const varies = stridesOf(grid).map((stride, axis) => {
    const lines = marginal(pattern, grid, axis);
    if (lines.some((count) => count !== lines[0])) return true;
    return pattern.some((seen, i) => seen !== pattern[i - (Math.floor(i / stride) % grid[axis]) * stride]);
  });
  return [...grid.keys()].slice(Math.max(0, varies.indexOf(true)), varies.lastIndexOf(true) + 1);
}

/** For coils that all have this pattern. */
export function sharedEncoding({ y, grid }: Scan, pattern: Float64Array): Encoding {
  const [coils, size, strides] = [y.shape[0], pattern.length, stridesOf(grid)];
  const axes = encodedAxes(pattern, grid);
  const sources = indexMap(grid, grid, (axis, k) =>
    axes.includes(axis) ? wrap(k + (grid[axis] >> 1), grid[axis]) : k,
  );
  const uncentred = pattern.map((_, i) => pattern[sources[i]]);
  const count = uncentred.reduce((sum, seen) => sum + seen);
  const samples = zeros(complexSpace([coils, count]));
  const [from, to, total] = [y.data, samples.data, coils * size];
  for (let i = 0, next = 0; i < size; i++) {
    if (uncentred[i] === 0) continue;
    let turns = 0;
    for (const axis of axes)
      turns += (((Math.floor(i / strides[axis]) % grid[axis]) * (grid[axis] >> 1)) % grid[axis]) / grid[axis];
    const cosine = Math.cos(2 * Math.PI * turns);
    const sine = Math.sin(2 * Math.PI * turns);
    for (let at = sources[i], j = next++; at < total; at += size, j += count) {
      to[j] = cosine * from[at] + sine * from[total + at];
      to[coils * count + j] = cosine * from[total + at] - sine * from[at];
    }
  }
  const readouts = [...grid.keys()].filter((axis) => !axes.includes(axis));
  // The samples as an array: the readouts keep their axes, and the first encoded one holds all that was taken of the
  // others.
  const lines = count / sizeOf(readouts.map((axis) => grid[axis]));
  const shape = [coils, ...grid.map((length, axis) => (axis === axes[0] ? lines : axes.includes(axis) ? 1 : length))];
  const back = (): LinearOp =>
    adjoint(fft(complexSpace(shape), { centered: true, axes: readouts.map((axis) => axis + 1) }));
  const after = (views: Space): LinearOp[] =>
    axes.length > 0 ? [fft(views, { axes: axes.map((axis) => axis + 1) })] : [];
  return {
    data: readouts.length > 0 ? { ...applyUntyped(back(), { ...samples, shape }), shape: samples.shape } : samples,
    operatorOf: through(after, (views) => repeated(uncentred, coils, views)),
  };
}
