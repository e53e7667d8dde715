// Many problems under one progress bar, and what is said of them afterwards.
import { InputError } from "@csalsa/core";
import { type BatchProgress, type Job, loadBatches, type Outcome, type Split, writeBatchReport } from "@csalsa/jobs";
import { EXIT } from "../terminal/exit.ts";
import { interruptibly } from "../terminal/interrupt.ts";
import { withProgress } from "../terminal/progress.ts";
import { conclude } from "./conclude.ts";
import type { TaskFlags } from "../flags/task.ts";
import { duration, say } from "../terminal/print.ts";
import { withTaskFlags } from "../terminal/wording.ts";

interface Ended {
  readonly outcomes: readonly Outcome[];
  readonly interrupted: boolean;
  readonly seconds: number;
}

export async function runBatch(jobs: readonly Job[], memory: number, flags: TaskFlags, split?: Split): Promise<Ended> {
  const { Batch, localRunner, queueRunner, workersFor } = await loadBatches();
  const { queue: url, root, force, shard, quiet } = flags;
  const began = performance.now();
  const onIdle = (): void => say("No worker is listening yet. Start one with: csalsa worker --queue URL --root FOLDER");
  const remote = url === undefined ? undefined : await queueRunner({ url, root, onIdle });
  const wordsOf = ({ jobs: finished, parts }: BatchProgress): string =>
    jobs.length === 1 && parts ? `${parts.join(" of ")} parts` : `${finished} of ${jobs.length} inputs`;
  return interruptibly(async (signal) => {
    const runner = remote ?? (await localRunner(workersFor(memory, flags.workers), signal));
    const outcomes = await withProgress(quiet, (show) => {
      const onProgress = show && ((progress: BatchProgress) => show(progress.fraction, wordsOf(progress)));
      return new Batch({ runner, memory, stamp: flags.outDir !== undefined, force, shard, signal, onProgress }).run(
        jobs,
        split,
      );
    });
    return { outcomes, interrupted: signal.aborted, seconds: (performance.now() - began) / 1000 };
  });
}

/** For one input that was solved in parts, or on a queue. */
export function concludeOne({ outcomes: [outcome], interrupted, seconds }: Ended, flags: TaskFlags): void {
  if (outcome.kind === "done") return conclude(outcome.report, flags, seconds);
  if (outcome.kind === "failed") throw new InputError(outcome.message);
  if (interrupted) {
    process.exitCode = EXIT.notConverged;
    say(
      `Interrupted before ${outcome.job.output} was written. Finished parts are kept; the same command goes on from them.`,
    );
  } else if (!flags.quiet) say(`This shard's parts are stored. The last shard to end writes ${outcome.job.output}`);
}

export function concludeMany({ outcomes, seconds }: Ended, folder: string, flags: TaskFlags): void {
  if (flags.report) writeBatchReport(flags.report, outcomes);
  const counts = { converged: 0, "did not converge": 0, failed: 0, interrupted: 0 };
  for (const outcome of outcomes) {
    const { input, output } = outcome.job;
    const tell = (text: string): void =>
      say(withTaskFlags(text.includes(input) ? text : `${input}: ${text}`, [input, output]));
    if (outcome.kind === "unfinished") counts.interrupted++;
    else if (outcome.kind === "failed") {
      counts.failed++;
      tell(outcome.message);
    } else {
      const { status, message, warnings } = outcome.report;
      counts[status === "converged" ? status : "did not converge"]++;
      [...warnings, ...(status === "converged" ? [] : [message])].forEach(tell);
    }
  }
  if (counts.converged < outcomes.length) process.exitCode = counts.failed > 0 ? EXIT.badInput : EXIT.notConverged;
  else if (flags.quiet) return;
  const tally = Object.entries(counts).flatMap(([what, count], i) =>
    count > 0 || i === 0 ? [`${count} ${what}`] : [],
  );
  const skipped = outcomes.filter((outcome) => outcome.kind === "done" && outcome.skipped).length;
  const clipped = outcomes.filter(
    (outcome) => outcome.kind === "done" && outcome.report.notes.some((note) => / clipped/.test(note)),
  );
  if (counts.interrupted > 0) say("The same command goes on from here.");
  if (skipped > 0) say(`${skipped} finished by an earlier run and skipped; --force solves them again.`);
  if (clipped.length > 0)
    say(`Values were clipped in ${clipped.length} of the results; --report lists the notes of each.`);
  say(
    `Of ${outcomes.length} input${outcomes.length === 1 ? "" : "s"}, ${tally.join(", ")}, in ${duration(seconds)}. Results are in ${folder}`,
  );
}
