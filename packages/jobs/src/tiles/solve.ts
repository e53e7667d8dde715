import { norm, sizeOf, type Tensor } from "@csalsa/core";
import type { RunOptions } from "@csalsa/solvers";
import { toFile } from "../task/axes.ts";
import { cut, within } from "../files/blocks.ts";
import { compose, problemAxes, runOptionsOf } from "../task/compose.ts";
import { openStored } from "../files/stored.ts";
import { writePicture } from "../files/write.ts";
import { type Input, openInput } from "../task/input.ts";
import type { Job, Settings } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { reportOf, writeReport } from "../task/report.ts";
import { resultAxes } from "../task/result.ts";
import { lessTime } from "../task/solve.ts";
import { asTile } from "./divide.ts";
import { copyPath, reportPath, valuesPath } from "./folder.ts";
import { observedIn } from "./survey.ts";
import { coreOf, extentOf, isTiled } from "./geometry.ts";

export type Watch = Pick<RunOptions, "signal" | "onProgress">;

async function sourceOf(job: Job, split: Split): Promise<Input> {
  if (!split.copy) return openInput(job);
  const stored = await openStored(copyPath(job, split));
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
  const { task, seconds } = await compose(request, { ...source, read: () => block }, box);
  const result = await task.solveAsync({ ...lessTime(runOptionsOf(job.settings), seconds), ...watch });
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
  const output = valuesPath(job, split, index);
  await writePicture(output, { tensor: toFile(result.x, resultAxes(job, axes)) }, { sampleType: result.precision });
  const solved = { ...result, ...counted, warnings, seconds: seconds + result.seconds, history: [] };
  writeReport(reportPath(job, split, index), reportOf(job.task, output, solved, result.notes));
}
