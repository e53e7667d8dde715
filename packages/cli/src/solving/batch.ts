import { type BatchProgress, type Input, type Job, loadQueue, localRunner, runBatch, workersFor } from "@csalsa/jobs";
import type { TaskFlags } from "../flags/scale.ts";
import { say } from "../terminal/print.ts";
import { showIterations, withProgress } from "../terminal/progress.ts";
import type { Ended } from "./conclude.ts";

const onIdle = (): void => say("No worker is listening yet. Start one with: csalsa worker --queue URL --root FOLDER");

/** Sees one job or many through, under one progress bar. `opened` is the input of a lone job, if it is open already. */
export async function solveJobs(
  jobs: readonly Job[],
  flags: TaskFlags & { readonly memory: number },
  signal: AbortSignal,
  opened?: Input,
): Promise<Ended> {
  const { queue: url, root, memory, force, shard } = flags;
  const began = performance.now();
  const remote = url === undefined ? undefined : await (await loadQueue()).queueRunner({ url, root, onIdle });
  const wordsOf = ({ jobs: finished, parts }: BatchProgress): string =>
    jobs.length === 1 && parts ? `${parts.join(" of ")} parts` : `${finished} of ${jobs.length} inputs`;
  const outcomes = await withProgress(flags.quiet, (show) => {
    const lone = jobs.length === 1 ? { opened, onProgress: showIterations(show) } : undefined;
    const runner = remote ?? localRunner(workersFor(memory, flags.workers), signal, lone);
    const onProgress = show && ((progress: BatchProgress) => show(progress.fraction, wordsOf(progress)));
    return runBatch(jobs, { runner, memory, stamp: flags.outDir !== undefined, force, shard, signal, onProgress });
  });
  return { outcomes, interrupted: signal.aborted, seconds: (performance.now() - began) / 1000 };
}
