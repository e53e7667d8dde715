import { type Shape, sizeOf, type Tensor } from "@csalsa/core";
import { splitPlanes } from "../binary/samples.ts";
import { allocate } from "../guards/limits.ts";
import { layoutOf, type Picture } from "./picture.ts";

/** A picture that a reader is filling in. */
export interface Planes extends Pick<Picture, "tensor" | "alpha" | "layout" | "axes"> {
  /** A view of each colour channel, then of alpha. */
  readonly channels: readonly Float64Array[];
}

export function allocatePlanes(page: Shape, colour: boolean, hasAlpha: boolean): Planes {
  const zeros = (shape: Shape): Tensor => ({ field: "real", shape, data: allocate(Float64Array, sizeOf(shape)) });
  const [tensor, alpha] = [zeros(colour ? [3, ...page] : page), hasAlpha && zeros(page)];
  const channels = [...splitPlanes(tensor.data, colour ? 3 : 1), ...(alpha ? [alpha.data] : [])];
  return { tensor, ...(alpha && { alpha }), layout: layoutOf(colour, false), axes: colour ? "cyx" : "yx", channels };
}

/** Stretches 2-bit or 4-bit samples over 0…255 in place, as Pillow reads them, and returns a note that says so. */
export function widenToBytes(channels: readonly Float64Array[], bits: 2 | 4): string {
  const factor = 255 / (2 ** bits - 1);
  for (const plane of channels) for (let i = 0; i < plane.length; i++) plane[i] *= factor;
  return `The ${bits}-bit samples were multiplied by ${factor} to span 0…255.`;
}

/** Replaces the indices in the first channel by their entries in one table for each channel. False if one has none. */
export function applyPalette(channels: readonly Float64Array[], tables: readonly ArrayLike<number>[]): boolean {
  const indices = channels[0];
  if (indices.some((index) => index >= tables[0].length)) return false;
  for (let channel = tables.length - 1; channel >= 0; channel--) {
    const [plane, table] = [channels[channel], tables[channel]];
    for (let i = 0; i < plane.length; i++) plane[i] = table[indices[i]];
  }
  return true;
}
