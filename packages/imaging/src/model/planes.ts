import { type Shape, sizeOf } from "@csalsa/core";

/** An array as a stack of planes over its last two axes. A signal is one row. */
export interface Planes {
  readonly count: number;
  readonly height: number;
  readonly width: number;
}

export function planesIn(shape: Shape, channels: boolean): Planes {
  const width = shape.at(-1)!;
  const height = shape.length - Number(channels) > 1 ? shape.at(-2)! : 1;
  return { count: sizeOf(shape) / (height * width), height, width };
}
