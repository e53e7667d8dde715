import type { Precision } from "@csalsa/core";
import type { Assumptions } from "@csalsa/imaging";
import type { PictureToWrite } from "@csalsa/io";
import type { Result } from "@csalsa/solvers";
import { version } from "../../../../package.json";
import { writeAtomically, writePicture } from "../files/write.ts";
import type { BatchReport, Report } from "../request/report.ts";
import type { Target } from "./result.ts";

/** A solver's result, with what an imaging task adds to it. */
type Solved = Result & Partial<Assumptions> & { readonly precision: Precision };

/** Writes the answer whatever the status, and reports on it. `notes` are those from reading. */
export async function writeResult(
  task: string,
  { output, sampleType }: Target,
  picture: PictureToWrite,
  solved: Solved,
  notes: readonly string[],
): Promise<Report> {
  const written = await writePicture(output, picture, { sampleType });
  const { status, message, iterations, seconds, objective, lowerBound, residual, epsilon, sigma } = solved;
  const { precision, operatorCalls, warnings, history } = solved;
  return {
    ...{ version: 1, csalsa: version, task, output, status, message, iterations, seconds },
    ...{ objective, lowerBound, residual, epsilon, sigma, precision, operatorCalls },
    ...{ notes: [...notes, ...(solved.notes ?? []), ...written], warnings, history },
  };
}

export function writeReport(path: string, report: Report | Pick<BatchReport, "results">): void {
  const contents = `${JSON.stringify({ version: 1, csalsa: version, ...report }, undefined, 2)}\n`;
  writeAtomically([{ path, contents }]);
}
