// One clock for all the stages of a task: describing it, choosing its radius, and solving.
import type { TaskRunOptions } from "./task.ts";

/** Milliseconds of work between two turns of the event loop. */
const SLICE = 20;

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

export function complete<T>(steps: Iterator<unknown, T>): T {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** {@link complete}, letting the event loop turn, so that a signal can arrive. */
export async function completeAsync<T>(steps: Iterator<unknown, T>): Promise<T> {
  for (let step = steps.next(), due = 0; ; step = steps.next()) {
    if (step.done) return step.value;
    if (performance.now() < due) continue;
    await new Promise((resolve) => (typeof setImmediate === "function" ? setImmediate : setTimeout)(resolve));
    due = performance.now() + SLICE;
  }
}
