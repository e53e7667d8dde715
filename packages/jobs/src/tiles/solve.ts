import { norm, sizeOf, type Tensor } from "@csalsa/core";
import { cut, within } from "../files/blocks.ts";
import { openStored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import type { Report } from "../request/report.ts";
import { aboutFrames, toFile, toLibrary } from "../task/axes.ts";
import { type Overrides, problemAxes } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { type Solved, writeReport, writeResult } from "../task/report.ts";
import { resultAxes } from "../task/result.ts";
import { solveTask, type Watch } from "../task/solve.ts";
import { openCopy } from "./copy.ts";
import { asTile } from "./divide.ts";
import { passThrough } from "./empty.ts";
import { partsFile } from "./folder.ts";
import { coreOf, extentOf } from "./geometry.ts";
import { readTile } from "./read.ts";

type Noise = NonNullable<Split["noise"]>;

interface Part {
  /** In the file's order of axes. */
  readonly x: Tensor;
  readonly solved: Solved;
  readonly leftOut?: Report["leftOut"];
}

/** A tile takes the chosen weight, or with `count` of the picture's observations that share of ε² or of the deviance. */
function shareOf({ settings }: Job, noise: Noise, count: number): Overrides {
  const unset = { sigma: undefined, strength: undefined, bestRadius: undefined };
  if (noise.weight) return { ...unset, chosen: { weight: noise.weight, sigma: noise.sigma } };
  const share = count / noise.count;
  if (settings.noise === "poisson") return { epsilon: noise.epsilon && noise.epsilon * share };
  // The non-local prior works from σ, which a tile would take to be lower from its share of ε.
  if (settings.regularizer === "nonlocal") return { sigma: noise.sigma, strength: undefined, epsilon: undefined };
  return { ...unset, epsilon: noise.epsilon! * Math.sqrt(share) };
}

async function solveSlice(job: Job, split: Split, source: Input, index: number, watch: Watch): Promise<Part> {
  const { result, counts } = await solveTask(job, source, watch, extentOf(split.tiling, index));
  return { x: toFile(result.x, resultAxes(job, problemAxes(job, source))), solved: result, leftOut: counts };
}

async function solveTile(job: Job, split: Split, source: Input, index: number, watch: Watch): Promise<Part> {
  const { tiling, screening } = split;
  const [noise, axes] = [split.noise!, problemAxes(job, source)];
  const [box, core] = [extentOf(tiling, index), coreOf(tiling, index)];
  const { block, codes, count } = readTile(source, await openStored(partsFile(job, split, "left-out.npy")), box);
  if (count === 0) return passThrough(job, block, source.axes, codes, noise.mean);

  const own = {
    white: screening?.white,
    countLevels: noise.countLevels,
    leftOut: toLibrary(codes, axes),
    ...shareOf(job, noise, count),
  };
  // The bounds of tiles that overlap add up to no bound.
  const run = { ...watch, lowerBound: false };
  const { task, result } = await solveTask(asTile(job), { ...source, read: () => block }, run, box, own);
  const part = sizeOf(core.shape) / sizeOf(box.shape);
  // Each observation counts once, in the tile whose core holds it.
  const residual =
    job.settings.noise === "poisson"
      ? result.residual * part
      : norm(cut(toFile(task.residualOf(result), axes), within(box, core)));
  const counted = { residual, epsilon: result.epsilon * (residual / result.residual || 0) };
  return { x: toFile(result.x, axes), solved: { ...result, ...counted } };
}

/** Solves one tile or slice and stores it. Nothing is stored if the run is cancelled. */
export async function solvePart(job: Job, split: Split, index: number, watch: Watch): Promise<void> {
  const solve = split.noise ? solveTile : solveSlice;
  const source = await openCopy(job, split);
  const { x, solved, leftOut } = await aboutFrames(job, source.axes, () => solve(job, split, source, index, watch));
  if (solved.status === "cancelled") return;
  const target = { output: partsFile(job, split, `${index}.npy`), sampleType: solved.precision };
  const report = await writeResult(job.task, target, { tensor: x }, { ...solved, history: [] }, { leftOut });
  writeReport(partsFile(job, split, `${index}.json`), report);
}
