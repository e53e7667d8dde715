// What can be told only from the whole picture.
import { InputError, requireFinite, requireNonNegative, requirePositive } from "@csalsa/core";
import type { PictureOptions } from "../model/options.ts";
import { Highlights } from "./ceiling.ts";
import { type Outline, outlineOf } from "./clipping.ts";
import { type Inner, innerOf } from "./frame.ts";
import { slabsOf, type Source } from "./source.ts";

/** Plain data, which can be sent to a worker or stored as JSON. */
export interface Survey {
  /** The value of white. */
  readonly white: number;
  /** Values at this level or above are clipped. Absent if none are. */
  readonly ceiling?: number;
  /** Of the clipped areas, if the ceiling was detected. */
  readonly outline?: Outline;
  /** The box within any constant bars. */
  readonly inner?: Inner;
  /** Whether hot and dead pixels are sought. */
  readonly defects: boolean;
}

/**
 * Compression leaves a clipped area rippling this many of its σ below the ceiling. Against 2, deblurring JPEGs of quality
 * 75 to 96 with a clipped sky gained 0.6 to 1.6 dB. At 10 it gained 0.8 more at best, and more true highlights are lost.
 */
const RIPPLE = 6;

/** The part of the source within the box. */
function within(source: Source, { top, left, bottom, right }: Inner): Source {
  const rows = source.shape.length - 2;
  return {
    shape: [...source.shape.slice(0, rows), bottom - top, right - left],
    read: (start, shape) => source.read([...start.slice(0, rows), start[rows] + top, start[rows + 1] + left], shape),
  };
}

export function surveyPicture(whole: Source, options: PictureOptions): Survey {
  const { detect = true, quantum = 0, channels = false, noiseFloor = 0 } = options;
  if (typeof detect !== "boolean") throw new InputError(`detect must be true or false, but is ${detect}`);
  if (options.ceiling !== undefined && options.ceiling !== Infinity) requireFinite("ceiling", options.ceiling);
  if (options.white !== undefined) requirePositive("white", options.white);
  requireNonNegative("noiseFloor", noiseFloor);
  const detecting = detect && options.epsilon === undefined;
  const inner = detecting ? innerOf(whole, channels, noiseFloor > 0) : undefined;
  const source = inner ? within(whole, inner) : whole;
  const highlights = new Highlights();
  if (detecting || options.white === undefined) for (const part of slabsOf(source)) highlights.add(part);
  const { white = highlights.white(quantum), ceiling = detecting ? highlights.ceiling(quantum) : Infinity } = options;
  const found = { white, defects: detecting, ...(inner && { inner }) };
  if (ceiling === Infinity) return found;
  if (options.ceiling !== undefined) return { ...found, ceiling };
  const level = ceiling - RIPPLE * noiseFloor;
  const outline = outlineOf(source, channels, level);
  return outline ? { ...found, ceiling: level, outline } : found;
}
