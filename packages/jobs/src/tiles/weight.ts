// The weight of the data for all tiles, chosen on crops of the whole picture.
import { sizeOf } from "@csalsa/core";
import { cropsOf, type PictureOptions, sampleOfTask } from "@csalsa/imaging";
import { chooseWeight, type ChosenWeight, complete, type Sample } from "@csalsa/solvers";
import type { Box } from "../files/blocks.ts";
import type { Stored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import { spatialAxes, toLibrary } from "../task/axes.ts";
import { compose, problemAxes } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { factorOf } from "../task/result.ts";
import { asTile, kernelSizes } from "./divide.ts";
import { readTile } from "./read.ts";

/** The choice comes on top of the tiles' time, and may take this share of it. */
const OF_TIME_LIMIT = 0.25;

/** Crops of about so many values at most. Those of a stack of slices lie in different ones. */
async function boxesOf(job: Job, input: Input, values: number): Promise<Box[]> {
  const [axes, { shape }] = [problemAxes(job, input), input.outline];
  const spatial = spatialAxes(axes);
  const sliced = (axis: number): boolean => !spatial.includes(axis) && axes[axis] !== "c";
  const channels = sizeOf(shape.filter((_, axis) => axes[axis] === "c"));
  const kernel = (await kernelSizes(job, input)).map((size) => size / factorOf(job));
  const one = shape.map((length, axis) => (sliced(axis) ? 1 : length));
  return cropsOf(one, spatial, kernel, values / channels).map((crop, i, { length }) => ({
    shape: crop.shape,
    start: crop.start.map((first, axis) => (sliced(axis) ? Math.floor(((i + 0.5) * shape[axis]) / length) : first)),
  }));
}

export interface Guess {
  /** Absent for Poisson noise. */
  readonly sigma?: number;
  readonly noiseFloor?: number;
  readonly white: number;
  readonly countLevels?: PictureOptions["countLevels"];
}

/** The choice and the number of its crops, or nothing if none of them holds data. */
export async function weightOf(
  job: Job,
  input: Input,
  leftOut: Stored,
  { sigma, noiseFloor, white, countLevels }: Guess,
  values: number,
): Promise<(ChosenWeight & { crops: number }) | undefined> {
  const { settings } = job;
  const [boxes, samples]: [Box[], Sample[]] = [await boxesOf(job, input, values), []];
  for (const box of boxes) {
    const { block, codes, count } = readTile(input, leftOut, box);
    if (count === 0) continue;
    const describe = await compose(
      asTile(job),
      { ...input, read: () => block, mask: undefined, alpha: undefined },
      box,
      {
        ...{ white, leftOut: toLibrary(codes, problemAxes(job, input)), strength: undefined, bestRadius: undefined },
        countLevels,
        // Any radius keeps the task from choosing its own.
        ...(sigma === undefined ? { epsilon: count } : { sigma }),
        // The non-local prior starts from TV.
        ...(settings.regularizer === "nonlocal" && { regularizer: "tv" }),
      },
    );
    samples.push(sampleOfTask(describe()));
  }
  if (samples.length === 0) return undefined;
  const steps = chooseWeight(samples, {
    sigma: settings.sigma,
    noiseFloor,
    inexact: settings.psf !== undefined,
    precision: settings.precision,
    threads: settings.threads,
    timeLimit: settings.timeLimit && OF_TIME_LIMIT * settings.timeLimit,
  });
  return { ...complete(steps), crops: samples.length };
}
