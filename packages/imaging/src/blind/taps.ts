// Small kernels as squares of taps: their measures, and their way from one level of the pyramid to the next.
import { dot, realSpace, type Tensor, zeros } from "@csalsa/core";

/** Not negative, with a sum of one, and with an odd side. */
export type Kernel = Tensor<"real">;

export const oddAtLeast = (length: number): number => 2 * Math.ceil((length - 1) / 2 - 1e-9) + 1;

export function normalized(kernel: Tensor<"real">): Kernel {
  const total = kernel.data.reduce((sum, tap) => sum + tap, 0);
  return total > 0 ? { ...kernel, data: kernel.data.map((tap) => tap / total) } : impulse(kernel.shape[0]);
}

/** No blur. */
export function impulse(side: number): Kernel {
  const kernel = zeros(realSpace([side, side]));
  kernel.data[(side >> 1) * (side + 1)] = 1;
  return kernel;
}

/** Each tap that is above zero, with its offsets from the centre. */
function tapsOf({ shape: [rows, columns], data }: Tensor): { tap: number; at: number[] }[] {
  return [...data.entries()]
    .filter(([, tap]) => tap > 0)
    .map(([i, tap]) => ({ tap, at: [Math.floor(i / columns) - (rows >> 1), (i % columns) - (columns >> 1)] }));
}

export function centroidOf(kernel: Kernel): number[] {
  const taps = tapsOf(kernel);
  return [0, 1].map((axis) => taps.reduce((sum, { tap, at }) => sum + tap * at[axis], 0));
}

/** The most light that falls on 2 × 2 pixels. */
export function coreOf({ shape: [side], data }: Kernel): number {
  const pair = (i: number): number => (data[i] ?? 0) + ((i + 1) % side ? (data[i + 1] ?? 0) : 0);
  return data.reduce((most, _, i) => Math.max(most, pair(i) + pair(i + side)), 0);
}

/** Along each axis, the offsets of the first and the last tap. */
export function boundsOf(kernel: Tensor): [number, number][] {
  const taps = tapsOf(kernel);
  return [0, 1].map((axis) => [
    taps.reduce((least, { at }) => Math.min(least, at[axis]), Infinity),
    taps.reduce((most, { at }) => Math.max(most, at[axis]), -Infinity),
  ]);
}

/** The longer side of the box around the taps. */
export const extentOf = (kernel: Tensor): number =>
  Math.max(...boundsOf(kernel).map(([first, last]) => last - first + 1));

/** The kernel magnified by `zoom` about the point `center`, by bilinear interpolation, in a square of this side. */
export function regridded(kernel: Tensor, side: number, center: readonly number[] = [0, 0], zoom = 1): Kernel {
  const data = new Float64Array(side * side);
  const [middle, reach] = [side >> 1, Math.max(1, zoom)];
  for (const { tap, at } of tapsOf(kernel)) {
    const [row, column] = at.map((offset, axis) => middle + zoom * (offset - center[axis]));
    for (let i = Math.max(0, Math.ceil(row - reach)); i < Math.min(side, row + reach); i++) {
      for (let j = Math.max(0, Math.ceil(column - reach)); j < Math.min(side, column + reach); j++) {
        data[i * side + j] += tap * (reach - Math.abs(i - row)) * (reach - Math.abs(j - column));
      }
    }
  }
  return normalized({ field: "real", shape: [side, side], data });
}

/** The point nearest the centroid about which a square of this side holds all taps, or cuts both ends alike. */
export function centerWithin(kernel: Kernel, side: number): number[] {
  const [centroid, reach] = [centroidOf(kernel), (side - 1) / 2];
  return boundsOf(kernel).map(([first, last], axis) => {
    const wanted =
      last - first > 2 * reach ? (first + last) / 2 : Math.min(Math.max(centroid[axis], last - reach), first + reach);
    // Whole steps keep the centroid's place between the taps.
    return centroid[axis] + Math.round(wanted - centroid[axis]);
  });
}

/** Moved by whole pixels to its centroid: within a square of this side, or else in the least one with an empty rim, unless it is one tap. */
export function framed(kernel: Kernel, side?: number): Kernel {
  const odd = side === undefined ? Infinity : side - 1 + (side % 2);
  const center = centerWithin(kernel, odd).map(Math.round);
  const reach = Math.max(...boundsOf(kernel).flatMap((ends, axis) => ends.map((end) => Math.abs(end - center[axis]))));
  return regridded(kernel, side ?? (reach > 0 ? 2 * reach + 3 : 1), center);
}

/** Without the taps below a share `faint` of the tap that the average ray falls on, and without islands that hold less than `least` of the light. */
export function cleaned(kernel: Kernel, faint: number, least: number): Kernel {
  const [side] = kernel.shape;
  const floor = faint * dot(kernel.data, kernel.data);
  const left = kernel.data.map((tap) => (tap > floor ? tap : 0));
  const islands: { taps: number[]; light: number }[] = [];
  for (let seed = 0; seed < left.length; seed++) {
    if (left[seed] === 0) continue;
    const taps = [seed];
    left[seed] = 0;
    for (const i of taps) {
      const [row, column] = [Math.floor(i / side), i % side];
      for (let r = Math.max(0, row - 1); r <= Math.min(side - 1, row + 1); r++) {
        for (let c = Math.max(0, column - 1); c <= Math.min(side - 1, column + 1); c++) {
          if (left[r * side + c] > 0) taps.push(r * side + c);
          left[r * side + c] = 0;
        }
      }
    }
    islands.push({ taps, light: taps.reduce((sum, i) => sum + kernel.data[i], 0) });
  }
  const needed = Math.min(least, Math.max(...islands.map(({ light }) => light)));
  for (const { taps, light } of islands) if (light >= needed) for (const i of taps) left[i] = kernel.data[i];
  return normalized({ ...kernel, data: left });
}
