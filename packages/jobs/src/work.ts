import { about, type Field, type Shape, type Tensor } from "@csalsa/core";
import { formatOfName, type PictureToWrite, requireWritable, type SampleType } from "@csalsa/io";
import type { Problem, Result, RunOptions } from "@csalsa/solvers";
import { writePicture } from "./files/write.ts";
import { type Report, reportOf } from "./report.ts";

/** A solver's result, with what an imaging task adds to it. */
export type Solved = Result & { readonly sigma?: number; readonly epsilon?: number };

/** A problem whose files have been read, and the way to store its answer. */
export interface Work {
  /** The command, for the report. */
  readonly task: string;
  readonly problem: Problem;
  /** What was assumed or changed while reading and composing. */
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

/** Solves, and writes the answer whatever the status. */
export async function solveAndWrite(work: Work, target: Target, options: RunOptions): Promise<Report> {
  requireFits(work.outline, target);
  const solved = await work.solveAsync(options);
  const written = await writePicture(target.output, work.pictureOf(solved.x), { sampleType: target.sampleType });
  const seconds = solved.seconds + (work.seconds ?? 0);
  return reportOf(work.task, target.output, { ...solved, seconds }, [...work.notes, ...written]);
}
