// Runs one experiment, and reports it frame by frame.
import { explain, psnr, type TaskResult, type Tensor } from "csalsa";
import { type Range, toPixels, toPreview } from "../pixels.ts";
import type { Point, Reply } from "../protocol.ts";
import type { Experiment } from "./experiment.ts";
import { drawLeftOut } from "./left-out.ts";
import { drawResidual } from "./residual.ts";

export interface Run {
  readonly id: number;
  readonly range: Range;
  readonly start?: TaskResult;
  readonly signal: AbortSignal;
  /** Whether a later run has taken this one's place, so that its end need not be drawn. */
  superseded(): boolean;
  post(reply: Reply): void;
}

/** Frames are this many milliseconds apart at least, and drawing takes at most one part in `WORK_PER_DRAWING`. */
export const FRAME_MILLISECONDS = 60;
const WORK_PER_DRAWING = 5;

/** Ending a run properly costs about this many iterations. A shorter one that is superseded is dropped. */
const WORTH_KEEPING = 10;

/** A lower bound costs about five iterations, so they grow rarer. */
const nextBoundAfter = (iteration: number): number => 1.4 * iteration + 4;

/** Lets messages in. Unlike a timer, this adds no delay and is not slowed in a hidden tab. */
function nextTurn(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

export async function watch(experiment: Experiment, run: Run): Promise<TaskResult> {
  const { task, recipe, before, truth, warnings, estimate } = experiment;
  const { id, range, start, signal, post } = run;
  const quality = (x: Tensor): number | undefined => truth && psnr(x, truth, range[1] - range[0]);
  const points: Point[] = [];
  const frameOf = (x: Tensor, seconds: number) => ({
    ...{ id, seconds, points: points.splice(0) },
    ...{ estimate: toPixels(x, range), psnr: quality(x) },
  });
  post({
    ...{ type: "started", id, warm: start !== undefined, before: toPixels(before, range), psnr: quality(before) },
    ...{ derivation: explain(task.problem), sigma: task.sigma, epsilon: task.epsilon },
    kernel: estimate && toPreview(estimate.psf),
    notes: [...(estimate?.notes ?? []), ...task.notes],
    warnings: [...warnings, ...task.warnings],
    // What an MRI scan leaves out lies in k-space.
    leftOut: drawLeftOut(before, range, recipe.task === "mri" ? undefined : task.leftOut),
  });

  const steps = task.iterate({ start, signal, keepState: true });
  let [frameDue, boundDue] = [0, 2];
  let step = steps.next();
  for (; !step.done; step = steps.next()) {
    const { iteration, objective, residual: misfit, seconds, fraction } = step.value;
    const bounding = iteration >= boundDue;
    if (bounding) boundDue = nextBoundAfter(iteration);
    points.push({ iteration, objective, misfit, lowerBound: bounding ? step.value.lowerBound() : undefined });
    const now = performance.now();
    if (now >= frameDue) {
      post({ type: "progress", fraction, ...frameOf(step.value.estimate(), seconds) });
      frameDue = now + Math.max(FRAME_MILLISECONDS, WORK_PER_DRAWING * (performance.now() - now));
    }
    await nextTurn();
    if (start && iteration < WORTH_KEEPING && run.superseded()) {
      steps.return(start);
      return start;
    }
  }

  const result = step.value;
  if (run.superseded()) return result;
  const { x, status, message, iterations: iteration, objective, residual: misfit, lowerBound, seconds } = result;
  if (points.at(-1)?.iteration === iteration) points.pop();
  points.push({ iteration, objective, misfit, lowerBound });
  const options = { ...recipe.options, ...(status === "cancelled" && { maxIterations: iteration }) };
  post({
    ...{
      type: "finished",
      status,
      message,
      warnings: [...warnings, ...result.warnings],
      recipe: { ...recipe, options },
    },
    ...frameOf(x, seconds),
    ...drawResidual(task.residualOf(result)),
  });
  return result;
}
