import type { Precision } from "@csalsa/core";
import type { Assumptions } from "@csalsa/imaging";
import type { PictureToWrite } from "@csalsa/io";
import type { Result } from "@csalsa/solvers";
import { version } from "../../../../package.json";
import { writeAtomically, writePicture } from "../files/write.ts";
import type { BatchReport, Report } from "../request/report.ts";
import type { Target } from "./result.ts";

/** A solver's result, with what an imaging task adds to it. */
export type Solved = Pick<Result, keyof Result & keyof Report> &
  Partial<Assumptions> & { readonly precision: Precision; readonly center?: number };

/** Writes the answer whatever the status, and reports on it. The last argument is what is known beside the solver's result. */
export async function writeResult(
  task: string,
  { output, ...options }: Target,
  picture: PictureToWrite,
  solved: Solved,
  { notes = [], warnings: doubts = [], leftOut }: Partial<Pick<Report, "notes" | "warnings" | "leftOut">> = {},
): Promise<Report> {
  const written = await writePicture(output, picture, options);
  const { status, message, iterations, seconds, objective, lowerBound, residual, epsilon, sigma } = solved;
  const { precision, operatorCalls, warnings, history, center } = solved;
  return {
    ...{ version: 1, csalsa: version, task, output, status, message, iterations, seconds },
    ...{ objective, lowerBound, residual, epsilon, sigma, precision, leftOut, operatorCalls, center },
    ...{ notes: [...notes, ...(solved.notes ?? []), ...written], warnings: [...doubts, ...warnings], history },
  };
}

export function writeReport(path: string, report: Report | Pick<BatchReport, "results">): void {
  const contents = `${JSON.stringify({ version: 1, csalsa: version, ...report }, undefined, 2)}\n`;
  writeAtomically([{ path, contents }]);
}
