import { version } from "../../../../package.json";
import type { Outcome } from "../batch/batch.ts";
import { writeAtomically } from "../files/write.ts";
import type { BatchReport, Report } from "../request/report.ts";
import type { Solved } from "./solve.ts";

export type { Report };

export function reportOf(task: string, output: string, solved: Omit<Solved, "x">, notes: readonly string[]): Report {
  const { status, message, iterations, seconds, objective, lowerBound, residual, epsilon, sigma } = solved;
  const { operatorCalls, warnings, history, precision } = solved;
  return {
    ...{ version: 1, csalsa: version, task, output, status, message, iterations, seconds },
    ...{ objective, lowerBound, residual, epsilon, sigma, precision, operatorCalls, notes, warnings, history },
  };
}

export function writeReport(path: string, report: Report | BatchReport): void {
  writeAtomically([{ path, contents: `${JSON.stringify(report, undefined, 2)}\n` }]);
}

export function writeBatchReport(path: string, outcomes: readonly Outcome[]): void {
  const results = outcomes.map((outcome) => {
    const { input } = outcome.job;
    if (outcome.kind === "done") return { input, skipped: outcome.skipped, report: outcome.report };
    return { input, error: outcome.kind === "failed" ? outcome.message : "it was interrupted" };
  });
  writeReport(path, { version: 1, csalsa: version, results });
}
