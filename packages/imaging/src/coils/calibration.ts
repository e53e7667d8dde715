// The fully sampled centre of a k-space, from which the coils are known.
import { indexMap, type Shape, sizeOf, type Tensor, zeros } from "@csalsa/core";

/** Sensitivities are smooth: more samples along an axis would add only time and anatomy. */
const WIDEST = { slice: 24, volume: 16 };

export const kindOf = (grid: Shape): "slice" | "volume" =>
  grid.filter((size) => size > 1).length > 2 ? "volume" : "slice";

/** The flat indices of a box about the centre of a grid. */
export function centralIndices(box: Shape, grid: Shape): Int32Array {
  return indexMap(box, grid, (axis, i) => i + (grid[axis] >> 1) - (box[axis] >> 1));
}

/** Every coil's values at some flat indices of the grid, as [coils, ...shape]. */
export function samplesAt(kSpace: Tensor, indices: Int32Array, shape: Shape = [indices.length]): Tensor {
  const samples = zeros({ field: kSpace.field, shape: [kSpace.shape[0], ...shape] });
  for (let at = 0, to = 0, size = sizeOf(kSpace.shape.slice(1)); at < kSpace.data.length; at += size) {
    for (let i = 0; i < indices.length; i++) samples.data[to++] = kSpace.data[at + indices[i]];
  }
  return samples;
}

/** A box about the centre in which the pattern has no zero, and that cannot grow along any axis. It may be empty. */
export function calibrationBox(pattern: Float64Array, grid: Shape): Shape {
  const isFull = (box: Shape): boolean => centralIndices(box, grid).every((i) => pattern[i] !== 0);
  let box = grid.map(() => 1);
  if (!isFull(box)) return box.fill(0);
  for (let round = 1; round < WIDEST[kindOf(grid)]; round++) {
    for (const axis of grid.keys()) {
      const wider = box.with(axis, box[axis] + 1);
      if (wider[axis] <= grid[axis] && isFull(wider)) box = wider;
    }
  }
  return box;
}

/** Whether the box has so many samples along each axis that is as long. */
export const spans = (box: Shape, grid: Shape, least: number): boolean =>
  box.every((size, axis) => size >= Math.min(least, grid[axis]));
