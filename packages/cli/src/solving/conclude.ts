// What is said and written once solving has ended, and the exit code.
import { InputError } from "@csalsa/core";
import { type Outcome, type Report, writeReport } from "@csalsa/jobs";
import type { SolveFlags } from "../flags/output.ts";
import type { TaskFlags } from "../flags/scale.ts";
import { EXIT } from "../terminal/exit.ts";
import { duration, figure, say } from "../terminal/print.ts";
import { inFlags, withTaskFlags } from "../terminal/wording.ts";

export interface Ended {
  readonly outcomes: readonly Outcome[];
  readonly interrupted: boolean;
  readonly seconds: number;
}

function figuresOf({ objective, lowerBound, residual, epsilon, sigma }: Report): string {
  const figures = Object.entries({ objective, "lower bound": lowerBound, residual, ε: epsilon, σ: sigma });
  const text = figures.flatMap(([name, value]) => (value === undefined ? [] : [`${name} ${figure(value)}`])).join(", ");
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}

/** With `--quiet` it prints only what went wrong. `seconds` is how long the user waited. */
export function conclude(report: Report, flags: SolveFlags, seconds: number = report.seconds): void {
  const { quiet } = flags;
  if (flags.report) writeReport(flags.report, report);
  if (report.status !== "converged") process.exitCode = EXIT.notConverged;
  if (!quiet) report.notes.forEach(say);
  for (const warning of report.warnings) say(`Warning: ${inFlags(warning)}`);
  if (!quiet || report.status !== "converged") say(inFlags(report.message));
  if (quiet) return;
  say(figuresOf(report));
  say(`Solved in ${duration(seconds)}. Wrote ${report.output}`);
}

export function concludeOne({ outcomes: [outcome], interrupted, seconds }: Ended, flags: TaskFlags): void {
  if (outcome.kind === "done") {
    const { report } = outcome;
    return conclude(report, flags, report.tiles || report.slices || flags.queue ? seconds : report.seconds);
  }
  if (outcome.kind === "failed") throw outcome.internal ? new Error(outcome.message) : new InputError(outcome.message);
  if (interrupted) {
    process.exitCode = EXIT.notConverged;
    say(
      `Interrupted before ${outcome.job.output} was written. Finished parts are kept; the same command goes on from them.`,
    );
  } else if (flags.quiet) return;
  else if (outcome.undivided) say("This is one problem, which the first shard solves.");
  else say(`This shard's parts are stored. The last shard to end writes ${outcome.job.output}`);
}

export function concludeMany({ outcomes, seconds }: Ended, folder: string, flags: TaskFlags): void {
  const results = outcomes.map((outcome) => {
    const { input } = outcome.job;
    if (outcome.kind === "done") return { input, skipped: outcome.skipped, report: outcome.report };
    return { input, error: outcome.kind === "failed" ? outcome.message : "it was interrupted" };
  });
  if (flags.report) writeReport(flags.report, { results });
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
    (outcome) => outcome.kind === "done" && outcome.report.notes.some((note) => / were clipped/.test(note)),
  );
  if (counts.interrupted > 0) say("The same command goes on from here.");
  if (skipped > 0) say(`${skipped} finished by an earlier run and skipped; --force solves them again.`);
  const screened = outcomes.filter((outcome) => outcome.kind === "done" && outcome.report.leftOut).length;
  if (screened > 0)
    say(`Values were left out of the fit in ${screened} of the inputs; --report has the counts of each.`);
  if (clipped.length > 0)
    say(`Values were clipped in ${clipped.length} of the results; --report lists the notes of each.`);
  say(
    `Of ${outcomes.length} input${outcomes.length === 1 ? "" : "s"}, ${tally.join(", ")}, in ${duration(seconds)}. Results are in ${folder}`,
  );
}
