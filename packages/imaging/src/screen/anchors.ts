// Deep within a clipped sky, a bar or a transparent area, only the regulariser holds the pixels, and nobody wants them.
// Such pixels take 200 iterations and more to settle. Tied to a guess, they take the 35 to 40 of any picture.
import { type Shape, sizeOf } from "@csalsa/core";
import { CLIPPED, FRAME, TRANSPARENT } from "../model/left-out.ts";
import type { Picture } from "../model/missing.ts";
import { type Optics, reachOf } from "../model/optics.ts";

/** Without blur, this many pixels still lie between an anchor and the data. */
const LEAST_DISTANCE = 2;

/** Keeps the entries that have no zero within `distance` along the axis. */
function erode(marks: Uint8Array, shape: Shape, axis: number, distance: number): void {
  const [length, stride] = [shape[axis], sizeOf(shape.slice(axis + 1))];
  const run = new Int32Array(stride);
  for (let first = 0; first < marks.length; first += length * stride) {
    run.fill(distance);
    for (let i = 0; i < length + distance; i++) {
      const [ahead, behind] = [first + i * stride, first + (i - distance) * stride];
      for (let k = 0; k < stride; k++) {
        run[k] = i >= length || marks[ahead + k] ? run[k] + 1 : 0;
        if (i >= distance) marks[behind + k] = Number(run[k] > 2 * distance);
      }
    }
  }
}

/** One at the values, left out for good, that share no pixel with any value that matters. */
export function anchorsOf({ y, channels, codes }: Picture, optics?: Optics): Uint8Array {
  const marks = codes.map((code) => Number(code === CLIPPED || code === FRAME || code === TRANSPARENT));
  const reach = optics ? reachOf(optics, channels) : [];
  for (let axis = Number(channels); axis < y.shape.length; axis++) {
    erode(marks, y.shape, axis, Math.max(2 * (reach[axis] ?? 0), LEAST_DISTANCE));
  }
  return marks;
}
