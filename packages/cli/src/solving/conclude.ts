import { InputError } from "@csalsa/core";
import {
  checkOutputs,
  filesWritten,
  type Report,
  runOptionsOf,
  solveAndWrite,
  type Work,
  writeReport,
} from "@csalsa/jobs";
import { EXIT } from "../terminal/exit.ts";
import type { SolveFlags } from "../flags/parsers.ts";
import { interruptibly } from "../terminal/interrupt.ts";
import { withProgress } from "../terminal/progress.ts";
import { summarize } from "../terminal/summary.ts";

/** Throws unless the outputs that the flags name can be written. Only `--explain` does without any. */
export function checkOutputFlags({ output, report, explain }: SolveFlags, inputs: readonly string[]): void {
  if (output !== undefined) checkOutputs([...filesWritten(output), ...(report === undefined ? [] : [report])], inputs);
  else if (!explain || report) throw new InputError("say where the result goes, as in -o result.png");
}

/** Writes the report, prints the summary and sets the exit code. `seconds` is how long the user waited. */
export function conclude(report: Report, flags: SolveFlags, seconds: number = report.seconds): void {
  if (flags.report) writeReport(flags.report, report);
  summarize({ ...report, seconds }, flags.quiet);
  if (report.status !== "converged") process.exitCode = EXIT.notConverged;
}

/** Solves with a progress bar and Ctrl-C, writes to `output`, and concludes. */
export async function solveInTerminal(
  work: Work,
  output: string,
  flags: SolveFlags,
  explanation?: string,
): Promise<void> {
  await interruptibly(async (signal) => {
    if (explanation) console.log(explanation);
    const report = await withProgress(flags.quiet, (show) =>
      solveAndWrite(
        work,
        { output, sampleType: flags.sampleType },
        {
          ...runOptionsOf(flags),
          signal,
          onProgress: show && (({ fraction, iteration }) => show(fraction, `iteration ${iteration}`)),
        },
      ),
    );
    conclude(report, flags);
  });
}
