// A stack of grey regions at coarser scales, and on the periodic grid of the FFT. NaN marks what is not data.
import type { Tensor } from "@csalsa/core";
import { fastSize } from "@csalsa/kernels";

/** Regions × rows × columns. */
export type Regions = Tensor<"real">;

/** Shrinks the rows under a Gaussian, and turns them into columns. Where most of the weight is on NaN, it gives NaN. */
function shrinkAndTurn({ shape: [count, height, width], data }: Regions, scale: number): Regions {
  const length = Math.floor(width * scale);
  // It takes a pixel's own blur as half its width, and keeps it so.
  const sigma = Math.max(0.5 * Math.sqrt(scale ** -2 - 1), 0.6);
  const out = new Float64Array(count * length * height);
  for (let j = 0; j < length; j++) {
    const center = (j + 0.5) / scale - 0.5;
    const [first, last] = [Math.max(0, Math.ceil(center - 3 * sigma)), Math.min(width - 1, center + 3 * sigma)];
    const weights = Float64Array.from({ length: last - first + 1 }, (_, i) =>
      Math.exp(-0.5 * ((first + i - center) / sigma) ** 2),
    );
    const half = weights.reduce((a, b) => a + b) / 2;
    for (let line = 0; line < count * height; line++) {
      let [sum, seen] = [0, 0];
      for (let i = 0, at = line * width + first; i < weights.length; i++, at++) {
        if (Number.isNaN(data[at])) continue;
        sum += weights[i] * data[at];
        seen += weights[i];
      }
      out[(Math.floor(line / height) * length + j) * height + (line % height)] = seen > half ? sum / seen : NaN;
    }
  }
  return { field: "real", shape: [count, length, height], data: out };
}

export const shrunk = (regions: Regions, scale: number): Regions =>
  scale === 1 ? regions : shrinkAndTurn(shrinkAndTurn(regions, scale), scale);

/** The regions in the corner of a grid of a fast size, with at least `margin` rows and columns of NaN. */
export function onGrid({ shape: [count, height, width], data }: Regions, margin: number): Regions {
  const [rows, columns] = [height, width].map((size) => fastSize(size + margin));
  const grid = new Float64Array(count * rows * columns).fill(NaN);
  for (let line = 0; line < count * height; line++) {
    const row = Math.floor(line / height) * rows + (line % height);
    grid.set(data.subarray(line * width, (line + 1) * width), row * columns);
  }
  return { field: "real", shape: [count, rows, columns], data: grid };
}

/** Fills the margin of a grid, in place, with a blend of the opposite edges of the data. */
export function blendMargin({ shape: [count, rows, columns], data }: Regions, height: number, width: number): void {
  function blend(first: number, stride: number, known: number, length: number): void {
    const [from, to] = [data[first + (known - 1) * stride], data[first]];
    for (let i = known; i < length; i++)
      data[first + i * stride] = from + ((to - from) * (i - known + 1)) / (length - known + 1);
  }
  for (let region = 0; region < count; region++) {
    for (let row = 0; row < height; row++) blend((region * rows + row) * columns, 1, width, columns);
    for (let column = 0; column < columns; column++) blend(region * rows * columns + column, columns, height, rows);
  }
}

/** 1 where no NaN lies within `reach` rows and columns on the periodic grid, and 0 elsewhere. */
export function clearOf({ shape: [, rows, columns], data }: Regions, reach: number): Uint8Array {
  let clear = new Uint8Array(data.length).map((_, i) => Number(!Number.isNaN(data[i])));
  for (const [stride, length] of [
    [1, columns],
    [columns, rows],
  ]) {
    const [before, after] = [clear, clear.slice()];
    for (let i = 0; i < before.length; i++) {
      if (before[i]) continue;
      const place = Math.floor(i / stride) % length;
      for (let step = -reach; step <= reach; step++)
        after[i + (((place + step + length) % length) - place) * stride] = 0;
    }
    clear = after;
  }
  return clear;
}

/** Calls `visit` with the differences down and across, at each pixel that has both. */
export function forEachGradient(
  { shape: [count, rows, columns], data }: Regions,
  visit: (down: number, across: number) => void,
): void {
  for (let line = 0; line < count * rows; line++) {
    if (line % rows === rows - 1) continue;
    for (let i = line * columns, end = i + columns - 1; i < end; i++) {
      const [down, across] = [data[i + columns] - data[i], data[i + 1] - data[i]];
      if (!Number.isNaN(down + across)) visit(down, across);
    }
  }
}

/** The mean of the gradients' lengths to each of these powers. */
export function gradientMoments(regions: Regions, powers: readonly number[]): number[] {
  const sums = powers.map(() => 0);
  let count = 0;
  forEachGradient(regions, (down, across) => {
    const length = Math.sqrt(down * down + across * across);
    powers.forEach((power, i) => (sums[i] += length ** power));
    count++;
  });
  return sums.map((sum) => sum / count || 0);
}
