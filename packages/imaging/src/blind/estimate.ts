// The estimate of a kernel as users call it: its options, its limits and its progress.
import {
  type ArrayInput,
  checkComputeOptions,
  InputError,
  requireInteger,
  requireNonNegative,
  type Shape,
  showShape,
  sizeOf,
  type Tensor,
} from "@csalsa/core";
import { complete, completeAsync, type RunOptions } from "@csalsa/solvers";
import { type Picture, readPicture, requireSomeData } from "../model/missing.ts";
import type { PictureOptions } from "../model/options.ts";
import { type PsfOptions, readPsf } from "../psf/read.ts";
import { type Source, sourceOf } from "../screen/source.ts";
import { stopwatch } from "../solve/clock.ts";
import { type Finding, MOST_STRENGTH, search } from "./search.ts";
import { framed, type Kernel, normalized, regridded } from "./taps.ts";

export interface PsfProgress {
  /** From 0 to 1. */
  readonly fraction: number;
  readonly seconds: number;
  /** The kernel so far. */
  psf(): Tensor<"real">;
}

export interface PsfLimits extends Pick<RunOptions, "signal" | "timeLimit" | "threads"> {
  /** Called between any two runs of the solver. */
  readonly onProgress?: (progress: PsfProgress) => void;
}

type Described =
  "shape" | "channels" | "quantum" | "mask" | "alpha" | "detect" | "ceiling" | "transfer" | "white" | "noiseFloor";

export interface EstimatePsfOptions
  extends Pick<PictureOptions, Described>, Pick<PsfOptions, "psfBackground" | "psfOrigin">, PsfLimits {
  /** A guess to start from, as `deblur` takes a kernel. Default: none. */
  readonly psf?: ArrayInput | string;
  /** The side of the square that holds the kernel, in pixels. Default: chosen, for blurs of up to about 40. */
  readonly psfSize?: number;
}

export interface PsfEstimate {
  /** A square that is not negative and sums to 1. If no blur was found it is one tap, or the guess. */
  readonly psf: Tensor<"real">;
  /** With "failed" a warning gives the cause. After a limit the kernel is rough, and was not checked. */
  readonly outcome: Finding["outcome"] | "time-limit" | "cancelled";
  /** The `strength` of a restoration that allows for the kernel's error: from 1 on a noisy picture to 3 on a clean one. */
  readonly strength: number;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  readonly seconds: number;
}

/** Listed as a record, so that the compiler keeps the list whole. */
const KNOWN: Record<keyof EstimatePsfOptions, true> = {
  ...{ shape: true, channels: true, quantum: true, mask: true, alpha: true, detect: true, ceiling: true },
  ...{ transfer: true, white: true, noiseFloor: true, psf: true, psfSize: true, psfBackground: true, psfOrigin: true },
  ...{ signal: true, timeLimit: true, threads: true, onProgress: true },
};

/** Those of a task's options that bear on the estimate. Its `psf` is the guess, unless that is "estimate". */
export const estimateOptionsOf = (options: object): EstimatePsfOptions =>
  Object.fromEntries(Object.entries(options).filter(([name, value]) => name in KNOWN && value !== "estimate"));

export function checkEstimate(
  { field, shape }: Pick<Tensor, "field" | "shape">,
  channels: boolean,
  psfSize?: number,
): void {
  const spatial = shape.slice(Number(channels));
  if (field !== "real" || spatial.length < 2 || sizeOf(spatial.slice(0, -2)) > 1) {
    throw new InputError(
      `a kernel can be estimated for a real picture of rows and columns, but this is ${field} ${showShape(shape)}; ` +
        "name any axis of channels, solve each slice on its own, or give the kernel",
    );
  }
  if (psfSize === undefined) return;
  requireInteger("psfSize", psfSize, 3);
  const most = Math.min(...spatial.slice(-2)) >> 1;
  if (psfSize > most)
    throw new InputError(`psfSize must be at most ${most}, half the picture's side, but is ${psfSize}`);
}

/** The guess as one square kernel for all channels. */
function guessOf(shape: Shape, channels: boolean, options: EstimatePsfOptions): Kernel | undefined {
  if (options.psf === undefined) return undefined;
  const y: Tensor = { field: "real", shape, data: new Float64Array() };
  const { kernel } = readPsf({ y, channels }, options.psf, options);
  const plane = kernel.shape.slice(-2);
  const data = new Float64Array(sizeOf(plane));
  kernel.data.forEach((tap, i) => (data[i % data.length] += tap));
  return regridded(normalized({ field: "real", shape: plane, data }), Math.max(...plane) | 1);
}

const CUT_SHORT = {
  cancelled: "the estimate of the kernel was cancelled, so it is rough",
  "time-limit": "time ran out during the estimate of the kernel, so it is rough; allow more time",
};

/** The estimate on a picture that is read in blocks, with a pause wherever it reports progress. */
function* psfSteps(source: Source, options: EstimatePsfOptions): Generator<PsfProgress, PsfEstimate> {
  const seconds = stopwatch();
  const { channels = false, psfSize, signal, timeLimit = Infinity, threads, onProgress } = options;
  const compute = { precision: "float32", threads } as const;
  checkComputeOptions(compute);
  if (timeLimit !== Infinity) requireNonNegative("timeLimit", timeLimit);
  checkEstimate({ field: "real", shape: source.shape }, channels, psfSize);
  const steps = search(source, options, guessOf(source.shape, channels, options), compute);
  for (let [step, fraction] = [steps.next(), 0]; ; step = steps.next()) {
    if (step.done) {
      const { kernel, ...said } = step.value;
      return { psf: framed(kernel, psfSize), ...said, seconds: seconds() };
    }
    const { kernel } = step.value;
    // A second search holds the bar where the first left it.
    fraction = Math.max(fraction, step.value.fraction);
    const progress = { fraction, seconds: seconds(), psf: () => framed(kernel(), psfSize) };
    onProgress?.(progress);
    yield progress;
    const outcome = signal?.aborted ? "cancelled" : seconds() >= timeLimit ? "time-limit" : undefined;
    if (outcome)
      return {
        psf: progress.psf(),
        outcome,
        strength: MOST_STRENGTH,
        notes: [],
        warnings: [CUT_SHORT[outcome]],
        seconds: seconds(),
      };
  }
}

/** {@link psfSteps} on a picture in memory. */
export function psfStepsOn(picture: Picture, options: EstimatePsfOptions): Generator<PsfProgress, PsfEstimate> {
  const { y, channels, quantum, typeMaximum } = picture;
  checkEstimate(y, channels, options.psfSize);
  requireSomeData(picture);
  return psfSteps(sourceOf(y), { ...options, channels, quantum, white: options.white ?? typeMaximum });
}

function stepsFor(input: ArrayInput, options: EstimatePsfOptions): Generator<PsfProgress, PsfEstimate> {
  const unknown = Object.entries(options).find(([name, value]) => value !== undefined && !(name in KNOWN));
  if (unknown)
    throw new InputError(`estimatePsf has no option ${unknown[0]}; it takes ${Object.keys(KNOWN).join(", ")}`);
  return psfStepsOn(readPicture(input, options), estimateOptionsOf(options));
}

/**
 * The kernel of a shaken or unfocused photograph, from the photograph alone.
 *
 * @example
 * const { psf, warnings } = estimatePsf(photo);
 */
export function estimatePsf(picture: ArrayInput, options: EstimatePsfOptions = {}): PsfEstimate {
  return complete(stepsFor(picture, options));
}

/** {@link estimatePsf}, letting the event loop turn, so that a signal can arrive. The result is the same. */
export async function estimatePsfAsync(picture: ArrayInput, options: EstimatePsfOptions = {}): Promise<PsfEstimate> {
  return completeAsync(stepsFor(picture, options));
}

/** {@link estimatePsfAsync} on a picture that need not fit in memory, with the options of its task. */
export const estimatePsfOfSource = (source: Source, options: object, limits: PsfLimits): Promise<PsfEstimate> =>
  completeAsync(psfSteps(source, { ...estimateOptionsOf(options), ...limits }));
