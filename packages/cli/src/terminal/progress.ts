import type { RunOptions } from "@csalsa/solvers";
import { duration } from "./print.ts";

/** Shows the share that is done, from 0 to 1, and a few words. */
export type ShowProgress = (fraction: number, words: string) => void;

export const showIterations = (show?: ShowProgress): RunOptions["onProgress"] =>
  show &&
  (({ fraction, iteration }) => show(fraction, iteration > 0 ? `iteration ${iteration}` : "estimating the kernel"));

/** Below this share, an estimate of the time left would be a guess. */
const LEAST_FOR_ESTIMATE = 0.01;

/** Runs `work` under a progress bar. Without a terminal, or if `quiet`, there is no bar and `show` is undefined. */
export async function withProgress<T>(
  quiet: boolean | undefined,
  work: (show?: ShowProgress) => Promise<T>,
): Promise<T> {
  if (quiet || !process.stderr.isTTY || process.env.TERM === "dumb") return work();
  const { default: bars } = await import("cli-progress");
  const bar = new bars.SingleBar(
    { format: "{bar} {percentage}%  {words}", barsize: 24, clearOnComplete: true, linewrap: true, gracefulExit: false },
    bars.Presets.shades_classic,
  );
  const began = performance.now();
  bar.start(1, 0, { words: "planning" });
  try {
    return await work((fraction, words) => {
      const left = ((performance.now() - began) / 1000) * (1 / fraction - 1);
      const estimate = fraction >= LEAST_FOR_ESTIMATE && left >= 1 ? `, about ${duration(Math.round(left))} left` : "";
      bar.update(fraction, { words: words + estimate });
    });
  } finally {
    bar.stop();
  }
}
