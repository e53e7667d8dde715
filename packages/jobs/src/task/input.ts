import { about, InputError, showShape, sizeOf } from "@csalsa/core";
import { openStored, type Stored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import { type Axes, axesOf, spatialAxes } from "./axes.ts";

/** A job's input, with the meaning of its axes settled. */
export interface Input extends Stored {
  readonly axes: Axes;
  /** The step between the values that the file can hold, or 0. */
  readonly quantum: number;
  readonly notes: readonly string[];
}

export async function openInput(job: Omit<Job, "output">): Promise<Input> {
  const stored = await openStored(job.input);
  const { shape, notes } = stored.outline;
  if (sizeOf(shape) === 0) throw new InputError(`${job.input}: the array ${showShape(shape)} has no values`);
  const { axes, note } = about(job.input, () => axesOf(stored.outline, job));
  if (job.settings.slices && spatialAxes(axes).length < 3) {
    throw new InputError(`${job.input}: --slices needs a stack, but ${showShape(shape)} is one picture`);
  }
  return {
    ...stored,
    axes,
    quantum: stored.outline.sampleType.includes("int") ? 1 : 0,
    notes: note ? [...notes, note] : notes,
  };
}
