// The axis along which a scanner read its samples one after another.
import { type Shape, sizeOf, stridesOf } from "@csalsa/core";
import { median } from "../noise/median.ts";
import type { Layout } from "./layout.ts";

export interface Readout {
  readonly stride: number;
  readonly length: number;
  /** The median distance between neighbours, in the trajectory's unit. */
  readonly step: number;
}

/** Medians are taken over this many samples at most. */
const MOST_SAMPLES = 4096;
/** Along a line or a spiral, a step differs from the one before by less than this share. Among random points it is 1.7. */
const BEND = 0.5;

/** Whether `count` more samples follow this one along an axis. */
export const hasRoom = (i: number, { stride, length }: Omit<Readout, "step">, count: number): boolean =>
  (Math.floor(i / stride) % length) + count < length;

function stepAlong(columns: Layout["columns"], samples: Shape, axis: number): Readout | undefined {
  const [size, stride, length] = [sizeOf(samples), stridesOf(samples)[axis], samples[axis]];
  const count = Math.min(size, MOST_SAMPLES);
  const spread = Array.from({ length: count }, (_, i) => Math.floor((i * size) / count));
  const firsts = spread.filter((i) => hasRoom(i, { stride, length }, 2));
  const typical = (difference: (k: Float64Array, i: number) => number): number =>
    median(Float64Array.from(firsts, (i) => Math.hypot(...columns.map((k) => difference(k, i)))));
  const step = typical((k, i) => k[i + stride] - k[i]);
  const bend = typical((k, i) => k[i + 2 * stride] - 2 * k[i + stride] + k[i]);
  return bend < BEND * step ? { stride, length, step } : undefined;
}

/** Of the axes along which the samples follow a smooth path, the one with the shortest steps. */
export function readoutOf({ columns, samples }: Layout): Readout | undefined {
  const smooth = samples.flatMap((_, axis) => stepAlong(columns, samples, axis) ?? []);
  return smooth.sort((a, b) => a.step - b.step)[0];
}
