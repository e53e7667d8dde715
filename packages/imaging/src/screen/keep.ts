// What a result keeps of the values that were left out of its fit.
import { indexMap, type Tensor } from "@csalsa/core";
import { CLIPPED, FRAME } from "../model/left-out.ts";
import type { Picture } from "../model/missing.ts";
import { type Optics, reachOf } from "../model/optics.ts";
import { planesIn } from "../model/planes.ts";
import { forEachInterior } from "./clipping.ts";

/** Calls `visit` with each index into x, and the index of the value of y that covers it. */
function forEachCovered(x: Tensor, y: Tensor, visit: (at: number, i: number) => void): void {
  const last = x.shape.length - 1;
  const factor = x.shape.map((size, axis) => size / y.shape[axis]);
  const rows = indexMap(x.shape.with(last, 1), y.shape, (axis, i) => Math.floor(i / factor[axis]));
  for (let row = 0, at = 0; row < rows.length; row++) {
    for (let i = rows[row], end = i + y.shape[last]; i < end; i++)
      for (let k = 0; k < factor[last]; k++) visit(at++, i);
  }
}

/** Puts bars back as they were. */
export function keepFrame(x: Tensor, { y, codes }: Picture): void {
  forEachCovered(x, y, (at, i) => {
    if (codes[i] === FRAME) x.data[at] = y.data[i];
  });
}

/** No datum sees a pixel whose light all fell on clipped ones. It was at least as bright as they are. */
export function keepHighlights(x: Tensor, { y, channels, codes }: Picture, optics?: Optics): void {
  const reach = [0, 0, ...(optics ? reachOf(optics, channels) : [])].slice(-2);
  const unseen = new Uint8Array(codes.length);
  const isClipped = (i: number): boolean => codes[i] === CLIPPED;
  forEachInterior(planesIn(y.shape, channels), reach, isClipped, (i) => (unseen[i] = 1));
  forEachCovered(x, y, (at, i) => {
    if (unseen[i] && x.data[at] < y.data[i]) x.data[at] = y.data[i];
  });
}
