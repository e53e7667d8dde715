// The axis along which a scanner read its samples one after another, and the noise that shows along it.
import { type Shape, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import type { NoiseEstimate } from "../noise/level.ts";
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
/** The share of the samples, furthest from the centre, in which noise is taken to outweigh the signal. */
const OUTER_SHARE = 0.1;
/** The fourth difference, scaled so that white noise keeps its variance. */
const HIGH_PASS = /* @__PURE__ */ [1, -4, 6, -4, 1].map((tap) => tap / Math.sqrt(70));

/** Whether `count` more samples follow this one along an axis. */
const hasRoom = (i: number, { stride, length }: Omit<Readout, "step">, count: number): boolean =>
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

/**
 * From the outer samples of [coils, ...samples], as they are or without what changes slowly along the readout. Either
 * can only be too high. Complex Gaussian noise has median |n|² = σ²·ln 2.
 */
export function noiseOfSamples({ shape, data }: Tensor, { columns }: Layout, readout?: Readout): NoiseEstimate {
  const [coils, size, plane] = [shape[0], columns[0].length, sizeOf(shape)];
  const radii = columns[0].map((_, i) => columns.reduce((sum, k) => sum + k[i] ** 2, 0));
  const least = radii.toSorted()[Math.floor((1 - OUTER_SHARE) * size)];
  const outer = Int32Array.from(radii.keys()).filter((i) => radii[i] >= least);
  function through(taps: readonly number[], stride: number, firsts: Int32Array): number {
    const filtered = (at: number): number => taps.reduce((sum, tap, j) => sum + tap * data[at + j * stride], 0);
    let total = 0;
    for (let at = 0; at < plane; at += size) {
      total += median(Float64Array.from(firsts, (i) => filtered(at + i) ** 2 + filtered(plane + at + i) ** 2));
    }
    return firsts.length > 0 ? Math.sqrt(total / coils / Math.LN2) : Infinity;
  }
  const inner = readout && outer.filter((i) => hasRoom(i, readout, HIGH_PASS.length - 1));
  return { sigma: Math.min(through([1], 0, outer), inner ? through(HIGH_PASS, readout.stride, inner) : Infinity) };
}
