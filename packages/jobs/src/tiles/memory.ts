import { totalmem } from "node:os";
import { planesOf, type Shape, sizeOf } from "@csalsa/core";
import { precisionFor, roundingSigma } from "@csalsa/imaging";
import type { Request } from "../request/job.ts";
import { settingGroups } from "../request/settings.ts";
import { spatialAxes } from "../task/axes.ts";
import { problemAxes } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { resultShape } from "../task/result.ts";

/** What a thread takes before it holds any picture. */
const THREAD_BYTES = 96 * 2 ** 20;

export const levelsOf = ({ settings }: Request): number =>
  ["tv", "tgv", "nonlocal"].includes(settings.regularizer ?? "tv")
    ? 0
    : (settings.levels ?? settingGroups.Prior.levels.default);

/** Three quarters of the machine's memory, or of the container's. */
export function defaultMemory(): number {
  return Math.floor(0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity));
}

export function inBytes(bytes: number): string {
  return bytes < 2 ** 30 ? `${Math.ceil(bytes / 2 ** 20)} MiB` : `${Math.ceil((10 * bytes) / 2 ** 30) / 10} GiB`;
}

/** How many coefficients the regulariser has for each pixel. TGV's blocks count as such, twice for each of their entries. */
function bandsOf(job: Request, rank: number): number {
  if (job.settings.regularizer === "tgv") return 2 * (rank + 1) ** 2;
  if (levelsOf(job) === 0) return rank;
  return job.settings.regularizer!.endsWith("-undecimated") ? (2 ** rank - 1) * levelsOf(job) + 1 : 1;
}

/** The least that σ can be as a share of the data, for `precisionFor`, before any value is read. */
function leastNoiseOf({ settings }: Request, { quantum, outline: { range } }: Input): number {
  const { noise, epsilon, sigma = roundingSigma(quantum), strength = 1, background = 0 } = settings;
  if (!quantum || !range || noise === "poisson" || epsilon !== undefined) return 0;
  return (strength * sigma) / Math.max(...range.map((end) => Math.abs(end - background)));
}

export interface Need {
  readonly bytes: number;
  /** The part of them that lies in WebAssembly's memory. */
  readonly heapBytes: number;
}

/**
 * The memory that a block of the input needs as one problem, given the kernel's size along each axis. The numbers of
 * arrays are fitted to the peak resident memory of real runs, which `scale.ts memory` in packages/bench compares.
 */
export function needOf(job: Request, input: Input, shape: Shape, kernel: Shape): Need {
  const { task, settings } = job;
  const margins = (settings.boundary ?? "unknown") === "unknown" ? kernel.map((size) => size - 1) : [];
  const result = resultShape(job, shape, input.axes).map((length, axis) => length + (margins[axis] ?? 0));
  const values = Math.max(sizeOf(result), sizeOf(shape)) * (task === "mri" ? 2 : planesOf(input.outline));
  const bands = bandsOf(job, spatialAxes(problemAxes(job, input)).length);
  const others = Number(settings.nonnegative ?? false) + 2 * Number(settings.noise === "poisson");
  const inHeap = 8 + (settings.synthesis ? 11 : 5) * bands + 4 * others;
  // Between its rounds the non-local prior keeps estimates, multipliers and matches. TGV keeps its Gramians.
  const between = settings.regularizer === "nonlocal" ? 8 : settings.regularizer === "tgv" ? 2 * bands : 0;
  const outside = between + (task === "deblur" || task === "upscale" || task === "ct" ? 19 : 10);
  const heapBytes = inHeap * values * (precisionFor(leastNoiseOf(job, input), settings) === "float32" ? 4 : 8);
  // The choice of the radius keeps the splits and multipliers of its last solve, and of more where it takes no crops.
  const chooses = settings.epsilon === undefined && (settings.sigma === undefined || settings.bestRadius);
  const kept = chooses ? 2 * bands * (task === "mri" || task === "ct" ? 3 : 1) : 0;
  const arrays = heapBytes + (outside + kept) * values * 8;
  // A limit that Node alone exceeds cannot be kept, but can still ask for small tiles.
  return { heapBytes, bytes: arrays + Math.min(arrays, THREAD_BYTES) };
}
