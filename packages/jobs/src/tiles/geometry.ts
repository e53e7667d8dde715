import { type Shape, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import type { Box } from "../files/blocks.ts";

/**
 * How one axis is cut. Part i covers [i·step, (i + 1)·step + 2·halo), and hands over to the next in the middle of
 * their overlap. Of the halo beyond that point, the inner half is blended and the outer half is thrown away.
 */
export interface Cut {
  readonly length: number;
  readonly step: number;
  /** Even, and at most `step`. */
  readonly halo: number;
}

/** A cut for each axis of an array. */
export type Tiling = readonly Cut[];

export const uncut = (length: number): Cut => ({ length, step: length, halo: 0 });

const countAlong = ({ length, step, halo }: Cut): number => Math.max(1, Math.ceil((length - 2 * halo) / step));

/** Whether parts overlap, as tiles do and slices do not. */
export const isTiled = (tiling: Tiling): boolean => tiling.some(({ halo }) => halo > 0);

export const partCount = (tiling: Tiling): number => sizeOf(tiling.map(countAlong));

function placeOf(tiling: Tiling, index: number): number[] {
  const counts = tiling.map(countAlong);
  return stridesOf(counts).map((stride, axis) => Math.floor(index / stride) % counts[axis]);
}

/** The part's own share of the array, widened by `reach` halos where it has a neighbour. */
function boxOf(tiling: Tiling, index: number, reach: number): Box {
  const place = placeOf(tiling, index);
  const start = tiling.map(({ step, halo }, axis) => place[axis] && place[axis] * step + (1 - reach) * halo);
  const end = tiling.map((cut, axis) =>
    place[axis] + 1 === countAlong(cut) ? cut.length : (place[axis] + 1) * cut.step + (1 + reach) * cut.halo,
  );
  return { start, shape: end.map((last, axis) => last - start[axis]) };
}

/** What a part solves for. */
export const extentOf = (tiling: Tiling, index: number): Box => boxOf(tiling, index, 1);
/** Where a part has any weight in the blend. */
export const supportOf = (tiling: Tiling, index: number): Box => boxOf(tiling, index, 1 / 2);
/** Where a part has the most weight. The cores cover the array, each value once. */
export const coreOf = (tiling: Tiling, index: number): Box => boxOf(tiling, index, 0);

export const coresOf = (tiling: Tiling): Box[] =>
  Array.from({ length: partCount(tiling) }, (_, i) => coreOf(tiling, i));

/** The parts whose support meets the core of this one, itself included. */
export function neighboursOf(tiling: Tiling, index: number): number[] {
  const strides = stridesOf(tiling.map(countAlong));
  return placeOf(tiling, index).reduce(
    (found, at, axis) => {
      const shifts = tiling[axis].halo > 0 ? [-1, 0, 1] : [0];
      const inside = shifts.filter((shift) => at + shift >= 0 && at + shift < countAlong(tiling[axis]));
      return found.flatMap((other) => inside.map((shift) => other + shift * strides[axis]));
    },
    [index],
  );
}

/** The same parts on the grid of a result of this shape. */
export function scaledTo(tiling: Tiling, shape: Shape): Tiling {
  return tiling.map((cut, axis) => {
    const factor = shape[axis] / cut.length;
    return countAlong(cut) === 1
      ? uncut(shape[axis])
      : { length: shape[axis], step: cut.step * factor, halo: cut.halo * factor };
  });
}

/** How much of a pixel belongs to the parts from `place` on: a smooth step across the hand-over. */
function shareFrom(cut: Cut, place: number, pixel: number): number {
  if (place === 0 || place === countAlong(cut)) return place === 0 ? 1 : 0;
  const across = (pixel + 0.5 - place * cut.step - cut.halo / 2) / cut.halo;
  return Math.sin((Math.PI / 2) * Math.min(Math.max(across, 0), 1)) ** 2;
}

/** Multiplies a block of a part, which lies at `start` in the array, by the part's weights. All weights sum to one. */
export function weigh(tiling: Tiling, index: number, start: Box["start"], { shape, data }: Tensor): void {
  const [place, strides] = [placeOf(tiling, index), stridesOf(shape)];
  tiling.forEach((cut, axis) => {
    if (cut.halo === 0) return;
    const [stride, period] = [strides[axis], strides[axis] * shape[axis]];
    for (let i = 0; i < shape[axis]; i++) {
      const weight = shareFrom(cut, place[axis], start[axis] + i) - shareFrom(cut, place[axis] + 1, start[axis] + i);
      if (weight === 1) continue;
      for (let first = i * stride; first < data.length; first += period) {
        for (let at = first; at < first + stride; at++) data[at] *= weight;
      }
    }
  });
}
