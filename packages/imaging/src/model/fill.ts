// A first guess at missing pixels, by the pull-push pyramid of Gortler, Grzeszczuk, Szeliski and Cohen.
import type { Tensor } from "@csalsa/core";
import { planesIn } from "./planes.ts";

/** Means over 2 × 2 blocks of the values that are not NaN. */
function halved(values: Float64Array, height: number, width: number): Float64Array {
  const half = (width + 1) >> 1;
  const sums = new Float64Array(((height + 1) >> 1) * half);
  const counts = new Uint8Array(sums.length);
  for (let row = 0, i = 0; row < height; row++) {
    for (let column = 0, first = (row >> 1) * half; column < width; column++, i++) {
      if (Number.isNaN(values[i])) continue;
      sums[first + (column >> 1)] += values[i];
      counts[first + (column >> 1)]++;
    }
  }
  for (let i = 0; i < sums.length; i++) sums[i] /= counts[i];
  return sums;
}

function fillPlane(values: Float64Array, height: number, width: number): void {
  if (!values.some(Number.isNaN)) return;
  if (values.length === 1) return void values.fill(0);
  const [rows, columns] = [(height + 1) >> 1, (width + 1) >> 1];
  const coarse = halved(values, height, width);
  fillPlane(coarse, rows, columns);
  const beside = (i: number, length: number): number => Math.min(Math.max((i >> 1) + (i & 1 ? 1 : -1), 0), length - 1);
  for (let row = 0, i = 0; row < height; row++) {
    const [near, far] = [(row >> 1) * columns, beside(row, rows) * columns];
    for (let column = 0; column < width; column++, i++) {
      if (!Number.isNaN(values[i])) continue;
      const own = column >> 1;
      const other = beside(column, columns);
      values[i] = (9 * coarse[near + own] + 3 * (coarse[near + other] + coarse[far + own]) + coarse[far + other]) / 16;
    }
  }
}

/** Replaces each NaN, in place, with a smooth blend of the values around it in its plane. */
export function fillHoles(x: Tensor, channels: boolean): Tensor {
  const { height, width } = planesIn(x.shape, channels);
  const size = height * width;
  for (let at = 0; at < x.data.length; at += size) fillPlane(x.data.subarray(at, at + size), height, width);
  return x;
}
