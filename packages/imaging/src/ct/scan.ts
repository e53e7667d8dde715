// The geometry of a scan. A fan's ray at view β and tilt γ is the parallel ray at angle β + γ and offset source·sin γ.
import { type LinearOp, type Space, type Tensor } from "@csalsa/core";
import { fanBeam, radon } from "@csalsa/operators";
import { reusing } from "../model/reuse.ts";

/** Lengths are in pixels, which are as wide as a column at the axis. */
export interface Scan {
  readonly radians: readonly number[];
  readonly bins: number;
  /** The column of the axis. */
  readonly center: number;
  /** From the source of a fan to the axis. Absent for parallel rays. */
  readonly source?: number;
}

export const projectorOf: (space: Space, scan: Scan) => LinearOp = /* @__PURE__ */ reusing(
  (space: Space, { radians: angles, bins: detectors, center, source }: Scan) =>
    source === undefined
      ? radon(space, { angles, detectors, center })
      : fanBeam(space, { angles, detectors, center, sourceDistance: source }),
);

export const tiltOf = ({ center, source }: Scan, column: number): number =>
  source === undefined ? 0 : Math.atan((column - center) / source);

/** The signed distance from the axis at which a column's ray passes. */
export const offsetOf = (scan: Scan, column: number): number => (column - scan.center) * Math.cos(tiltOf(scan, column));

/** The inverse of `offsetOf`. NaN for rays that pass outside the source's circle. */
export const columnOf = ({ center, source = Infinity }: Scan, offset: number): number =>
  center + offset / Math.sqrt(1 - (offset / source) ** 2);

export const modulo = (value: number, period: number): number => value - period * Math.floor(value / period);

/** The views in the order in which they stand around a circle. */
export interface Arc {
  readonly views: readonly number[];
  /** Rising, and less than a period apart. */
  readonly angles: readonly number[];
  /** From each angle to the next. The last, which closes the circle, is the widest. */
  readonly gaps: readonly number[];
  /** The widest of the others. */
  readonly step: number;
  /** Whether the last gap is like the others, and not a missing wedge. */
  readonly closed: boolean;
}

export function arcOf(radians: readonly number[], period: number = 2 * Math.PI): Arc {
  const turned = radians.map((angle) => modulo(angle, period));
  const order = [...turned.keys()].sort((a, b) => turned[a] - turned[b]);
  const all = order.map((view, k) => (turned[order[k + 1]] ?? turned[order[0]] + period) - turned[view]);
  const first = all.reduce((widest, gap, k) => (gap > all[widest] ? k : widest), 0) + 1;
  const [views, gaps] = [order, all].map((list) => [...list.slice(first), ...list.slice(0, first)]);
  const angles = views.map((view, k) => turned[view] + (k < views.length - first ? 0 : period));
  const step = gaps.slice(0, -1).reduce((a, b) => Math.max(a, b), 0);
  return { views, angles, gaps, step, closed: gaps[gaps.length - 1] <= 2.5 * step };
}

/** The angle by whole turns nearest to the middle of the arc, and the place in the arc of the first view after it. */
export function placeIn({ angles }: Arc, angle: number): [angle: number, next: number] {
  const opposite = (angles[0] + angles[angles.length - 1]) / 2 - Math.PI;
  const turned = opposite + modulo(angle - opposite, 2 * Math.PI);
  let [low, high] = [0, angles.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (angles[middle] > turned) high = middle;
    else low = middle + 1;
  }
  return [turned, low];
}

/** The sinograms of a stack, each as a view on its values. The two parts of complex data count as slices. */
export function slicesOf({ shape, data }: Tensor): Float64Array[] {
  const size = shape[shape.length - 2] * shape[shape.length - 1];
  return Array.from({ length: data.length / size }, (_, k) => data.subarray(k * size, (k + 1) * size));
}

/** The mean of a stack's sinograms, which is the sinogram of the mean of its slices. */
export function meanSlice(sinogram: Tensor): Float64Array {
  const slices = slicesOf(sinogram);
  const mean = new Float64Array(slices[0].length);
  for (const slice of slices) for (let i = 0; i < mean.length; i++) mean[i] += slice[i] / slices.length;
  return mean;
}
