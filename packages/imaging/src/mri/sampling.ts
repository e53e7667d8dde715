// Which samples of a k-space were taken.
import { memoize, type Shape, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import type { Model } from "../solve/assemble.ts";

/** Samples and where they were taken. The first axis may be that of coils or channels, and the rest are the `grid`. */
export interface Scan {
  readonly y: Tensor;
  /** In the shape of y. */
  readonly observed: Tensor<"real">;
  readonly grid: Shape;
}

export interface ScanModel extends Model {
  /** What the operator is to give. */
  readonly data: Tensor;
  /** From the solver's picture to the result, in place. */
  encode?(picture: Tensor): Tensor;
  /** The whole centred k-space that the solver's picture gives in the coils as they were given. */
  predict(picture: Tensor): Tensor;
}

/** 1 at the points of the grid that every coil took, and whether no coil took any other. */
export const sharedPattern = /* @__PURE__ */ memoize(({ observed: { data }, grid }: Scan) => {
  const pattern = new Float64Array(sizeOf(grid)).fill(1);
  let shared = true;
  for (let at = 0; at < data.length; at += pattern.length) {
    for (let i = 0; i < pattern.length; i++) {
      if (data[at + i] === 0) pattern[i] = 0;
      if ((data[at + i] === 0) !== (data[i] === 0)) shared = false;
    }
  }
  return { pattern, shared };
});

/** Σ|y|² over the coils that took it, at each point of the grid. */
export function powerOf({ y: { data }, observed: { data: seen }, grid }: Scan): Float64Array {
  const power = new Float64Array(sizeOf(grid));
  for (let at = 0; at < seen.length; at += power.length) {
    for (let i = 0, j = at; i < power.length; i++, j++) {
      if (seen[j] !== 0) power[i] += data[j] * data[j] + data[seen.length + j] * data[seen.length + j];
    }
  }
  return power;
}

/** For each index along an axis, the sum of the values that have it. */
export function marginal(values: Float64Array, grid: Shape, axis: number): Float64Array {
  const [sums, stride] = [new Float64Array(grid[axis]), stridesOf(grid)[axis]];
  for (let at = 0; at < values.length;) {
    for (let i = 0; i < sums.length; i++) for (let j = 0; j < stride; j++) sums[i] += values[at++];
  }
  return sums;
}
