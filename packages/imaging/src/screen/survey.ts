// What can be told only from the whole picture, which is read in blocks so that it need not fit in memory.
import { InputError, requireFinite, requirePositive, type Shape, sizeOf, type Tensor } from "@csalsa/core";
import type { PictureOptions } from "../model/options.ts";
import { Highlights } from "./ceiling.ts";

/** A picture whose values that are masked or transparent read as NaN. */
export interface Source {
  readonly shape: Shape;
  read(start: readonly number[], shape: Shape): Tensor;
}

/** Plain data, which can be sent to a worker or stored as JSON. */
export interface Survey {
  /** The value of white. */
  readonly white: number;
  /** The level at which highlights are clipped. Absent if none are to be left out. */
  readonly ceiling?: number;
  /** The box within any constant bars, on the last two axes: its first row and column, and those after its last. */
  readonly inner?: { readonly top: number; readonly left: number; readonly bottom: number; readonly right: number };
  /** Whether hot and dead pixels are sought. */
  readonly defects: boolean;
}

const SLAB_VALUES = 2 ** 20;

export function surveyPicture(source: Source, options: PictureOptions): Survey {
  const { detect = true, quantum = 0 } = options;
  if (typeof detect !== "boolean") throw new InputError(`detect must be true or false, but is ${detect}`);
  if (options.ceiling !== undefined && options.ceiling !== Infinity) requireFinite("ceiling", options.ceiling);
  if (options.white !== undefined) requirePositive("white", options.white);
  const { shape } = source;
  const axis = Math.max(0, shape.length - 2);
  const step = Math.ceil((SLAB_VALUES * shape[axis]) / sizeOf(shape));
  const highlights = new Highlights();
  for (let row = 0; row < shape[axis]; row += step) {
    const start = shape.map((_, each) => (each === axis ? row : 0));
    highlights.add(source.read(start, shape.with(axis, Math.min(step, shape[axis] - row))));
  }
  const detecting = detect && options.epsilon === undefined;
  const { white = highlights.white(quantum), ceiling = detecting ? highlights.ceiling(quantum) : Infinity } = options;
  return { white, defects: detecting, ...(ceiling < Infinity && { ceiling }) };
}
