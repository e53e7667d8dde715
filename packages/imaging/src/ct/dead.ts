// Rays without a value. They are left out of the fit, and filled in for all that comes before it.
import { DEFECTIVE, USED } from "../model/left-out.ts";
import { columnIn } from "./shadow.ts";

/** A wider band of constant columns is air or padding. */
const WIDEST_DEAD = 3;

/** Marks the columns of one sinogram that hold one value in all views, between columns that are always far from it. */
export function markStuckColumns(sinogram: Float64Array, codes: Uint8Array, bins: number): void {
  if (sinogram.length < 8 * bins) return;
  const isConstant = (bin: number): boolean => {
    for (let i = bin + bins; i < sinogram.length; i += bins) if (sinogram[i] !== sinogram[bin]) return false;
    return true;
  };
  const isApart = (bin: number, level: number): boolean => {
    const column = columnIn(sinogram, bins, bin);
    return column.filter((value) => value === level).length < column.length / 10;
  };
  for (let first = 1, end = 2; first < bins - 1; first = end++) {
    if (!isConstant(first) || isConstant(first - 1)) continue;
    while (end < bins && isConstant(end)) end++;
    if (end === bins || end - first > WIDEST_DEAD) continue;
    if (!isApart(first - 1, sinogram[first]) || !isApart(end, sinogram[end - 1])) continue;
    for (let row = 0; row < codes.length; row += bins) codes.fill(DEFECTIVE, row + first, row + end);
  }
}

/** Replaces what is left out by a straight line along its view. A view without any value repeats the one before. */
export function fillAlongViews(data: Float64Array, codes: Uint8Array, bins: number): void {
  for (let first = 0, end = 1; first < codes.length; first = end++) {
    if (codes[first] === USED) continue;
    while (end % bins !== 0 && codes[end] !== USED) end++;
    const [left, right] = [first % bins === 0 ? undefined : data[first - 1], end % bins === 0 ? undefined : data[end]];
    for (let i = first; i < end; i++) {
      const [from, to] = [left ?? right ?? data[i - bins] ?? 0, right ?? left ?? data[i - bins] ?? 0];
      data[i] = from + ((to - from) * (i - first + 1)) / (end - first + 1);
    }
  }
}
