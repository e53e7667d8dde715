import { norm, sizeOf, type Tensor } from "@csalsa/core";
import { cut, within } from "../files/blocks.ts";
import { openStored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import type { Settings } from "../request/settings.ts";
import { toFile } from "../task/axes.ts";
import { problemAxes } from "../task/compose.ts";
import { type Input, openInput } from "../task/input.ts";
import { writeReport, writeResult } from "../task/report.ts";
import { resultAxes } from "../task/result.ts";
import { solveTask, type Watch } from "../task/solve.ts";
import { asTile } from "./divide.ts";
import { partsFile } from "./folder.ts";
import { coreOf, extentOf, isTiled } from "./geometry.ts";
import { observedIn } from "./survey.ts";

async function sourceOf(job: Job, split: Split): Promise<Input> {
  if (!split.copy) return openInput(job);
  const stored = await openStored(partsFile(job, split, "input.npy"));
  const { axes, quantum, spacing } = split.copy;
  return { ...stored, outline: { ...stored.outline, spacing }, axes, quantum, notes: [] };
}

/** A tile with `count` of the picture's observations may take that share of ε², or of the deviance. */
function shareOf({ settings }: Job, noise: NonNullable<Split["noise"]>, count: number): Settings {
  const share = count / noise.count;
  if (settings.noise === "poisson") return { epsilon: noise.epsilon && noise.epsilon * share };
  return { sigma: undefined, strength: undefined, epsilon: noise.epsilon! * Math.sqrt(share) };
}

/** Solves one tile or slice and stores it. Nothing is stored if the run is cancelled. */
export async function solvePart(job: Job, split: Split, index: number, watch: Watch): Promise<void> {
  const { tiling, noise } = split;
  const source = await sourceOf(job, split);
  const [box, core] = [extentOf(tiling, index), coreOf(tiling, index)];
  const block = source.read(box);
  const { count } = noise ? observedIn(job, block, box) : { count: NaN };
  if (noise && count === 0) block.data.fill(noise.mean);
  const own = { ...(job.task === "inpaint" && { mask: undefined }), ...(noise && shareOf(job, noise, count)) };
  const request = { ...job, settings: { ...(isTiled(tiling) ? asTile(job) : job).settings, ...own } };
  // The bounds of tiles that overlap add up to no bound.
  const run = { ...watch, lowerBound: !noise };
  const { task, result } = await solveTask(request, { ...source, read: () => block }, run, box);
  if (result.status === "cancelled") return;

  const axes = problemAxes(job, source);
  const inCore = (tensor: Tensor): Tensor => cut(toFile(tensor, axes), within(box, core));
  const part = sizeOf(core.shape) / sizeOf(box.shape);
  // Each observation counts once, in the tile whose core holds it.
  const counted =
    job.settings.noise === "poisson"
      ? { residual: result.residual * part, epsilon: result.epsilon * part }
      : noise && { residual: norm(inCore(task.residualOf(result))) };
  const warnings = [
    ...result.warnings,
    ...(count === 0 ? ["a tile without any observed pixel was given their mean"] : []),
  ];
  const target = { output: partsFile(job, split, `${index}.npy`), sampleType: result.precision };
  const picture = { tensor: toFile(result.x, resultAxes(job, axes)) };
  const solved = { ...result, ...counted, warnings, history: [] };
  writeReport(partsFile(job, split, `${index}.json`), await writeResult(job.task, target, picture, solved, []));
}
