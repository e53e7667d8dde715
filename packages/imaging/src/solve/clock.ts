// One clock for all the stages of a task: describing it, choosing its radius, and solving.
import type { TaskRunOptions } from "./task.ts";

export function stopwatch(): () => number {
  const began = performance.now();
  return () => (performance.now() - began) / 1000;
}

/** The options of a stage that begins after `spent` seconds. A limit that is not valid is left for the solver to refuse. */
export function after<T>(spent: number, { timeLimit, onProgress, ...others }: TaskRunOptions<T>): TaskRunOptions<T> {
  return {
    ...others,
    timeLimit: timeLimit !== undefined && timeLimit > 0 ? Math.max(0, timeLimit - spent) : timeLimit,
    onProgress: onProgress && ((progress) => onProgress({ ...progress, seconds: spent + progress.seconds })),
  };
}
