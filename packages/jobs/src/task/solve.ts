import { about, type Field, type Precision, type Shape, type Tensor } from "@csalsa/core";
import type { Assumptions } from "@csalsa/imaging";
import { formatOfName, type PictureToWrite, requireWritable, type SampleType } from "@csalsa/io";
import type { Result, RunOptions } from "@csalsa/solvers";
import { writePicture } from "../files/write.ts";
import { type Report, reportOf } from "./report.ts";

/** A solver's result, with what an imaging task adds to it. */
export type Solved = Result & Partial<Assumptions> & { readonly precision: Precision };

/** A problem whose files have been read, and the way to store its answer. */
export interface Work {
  /** The command, for the report. */
  readonly task: string;
  /** What was assumed or changed while reading. */
  readonly notes: readonly string[];
  /** The time that composing the problem took, which counts as planning. */
  readonly seconds?: number;
  solveAsync(options: RunOptions): Promise<Solved>;
  /** The answer as a picture, with the depth, alpha and axes that it is to keep. */
  pictureOf(x: Tensor): PictureToWrite;
  /** The answer's shape and field, and whatever else decides whether a format can hold it. */
  readonly outline: Omit<PictureToWrite, "tensor"> & { readonly shape: Shape; readonly field: Field };
}

/** Where an answer goes. */
export interface Target {
  readonly output: string;
  readonly sampleType?: SampleType;
}

/** Throws, before anything is solved, if the output's format cannot hold the answer. */
export function requireFits(outline: Work["outline"], { output, sampleType }: Target): void {
  const format = formatOfName(output);
  about(output, () => requireWritable(outline, format, { sampleType }));
}

/** The options of a run, of whose time limit `spent` seconds have gone. */
export const lessTime = (options: RunOptions, spent: number): RunOptions => ({
  ...options,
  timeLimit: options.timeLimit && Math.max(0, options.timeLimit - spent),
});

/** Solves, and writes the answer whatever the status. */
export async function solveAndWrite(work: Work, target: Target, options: RunOptions): Promise<Report> {
  requireFits(work.outline, target);
  const solved = await work.solveAsync(lessTime(options, work.seconds ?? 0));
  const written = await writePicture(target.output, work.pictureOf(solved.x), { sampleType: target.sampleType });
  const seconds = solved.seconds + (work.seconds ?? 0);
  return reportOf(work.task, target.output, { ...solved, seconds }, [
    ...work.notes,
    ...(solved.notes ?? []),
    ...written,
  ]);
}
