import { about, InputError, showShape, sizeOf, type Tensor } from "@csalsa/core";
import type { PsfEstimate } from "@csalsa/imaging";
import { permuteAxes } from "@csalsa/io";
import { type Box, cut } from "../files/blocks.ts";
import { openStored, type Outline, type Stored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import { restores } from "../request/settings.ts";
import { type Axes, axesOf } from "./axes.ts";
import type { Oriented } from "./companions.ts";
import { type Mask, openMask } from "./mask.ts";
import { openSamples, type Samples } from "./trajectory.ts";
import { openScan, type Scan } from "./scan.ts";

/** Options of the library that follow from a picture's file. */
export interface Implied {
  readonly white?: number;
  readonly noiseFloor?: number;
}

/** A job's input, with the meaning of its axes settled. */
export interface Input extends Oriented {
  /** The step between the values that the file can hold, or 0. */
  readonly quantum: number;
  readonly implied?: Implied;
  readonly mask?: Mask;
  /** The kernel that takes the place of the settings' own, once it is estimated. */
  readonly estimate?: PsfEstimate;
  readonly scan?: Scan;
  /** The opacity of a box from 0 to 1, in the box's shape but with one channel. */
  readonly alpha?: (box: Box) => Tensor;
  /** With a trajectory, these take the place of `read`. */
  readonly samples?: Samples;
  readonly notes: readonly string[];
}

export const withOneChannel = ({ start, shape }: Box, axes: Axes): Box => ({
  start: start.map((first, axis) => (axes[axis] === "c" ? 0 : first)),
  shape: shape.map((length, axis) => (axes[axis] === "c" ? 1 : length)),
});

function alphaOf({ alpha, shape, range }: Outline, axes: Axes): Input["alpha"] {
  const opaque = range?.[1] ?? 1;
  if (!alpha || alpha.data.every((value) => value >= opaque)) return undefined;
  const whole = { ...alpha, shape: withOneChannel({ start: [], shape }, axes).shape };
  return (box) => {
    const block = cut(whole, withOneChannel(box, axes));
    return { ...block, data: block.data.map((value) => Math.min(Math.max(value / opaque, 0), 1)) };
  };
}

/** Projections [angles, rows, columns] as a sinogram for each row. */
function asSinograms({ outline, streamed, read }: Stored): Stored {
  const swapped = ([a, b, c]: readonly number[]): number[] => [b, a, c];
  return {
    outline: { ...outline, shape: swapped(outline.shape), axes: "yax" },
    streamed,
    read: (box) => permuteAxes(read(box && { start: swapped(box.start), shape: swapped(box.shape) }), [1, 0, 2]),
  };
}

export async function openInput(job: Omit<Job, "output">): Promise<Input> {
  const file = await openStored(job.input);
  if (job.task === "mri" && job.settings.trajectory !== undefined) return openSamples(job, file);
  const projections =
    job.settings.projections ?? (job.task === "ct" && file.outline.axes === "ayx" && !job.settings.axes);
  if (projections && file.outline.shape.length !== 3) {
    throw new InputError(
      `${job.input}: --projections needs [angles, rows, columns], but it is ${showShape(file.outline.shape)}`,
    );
  }
  const stored = projections ? asSinograms(file) : file;
  const { outline } = stored;
  const { shape, notes, range } = outline;
  if (sizeOf(shape) === 0) throw new InputError(`${job.input}: the array ${showShape(shape)} has no values`);
  const { axes, note } = about(job.input, () => axesOf(outline, job));
  const ofScan = job.task === "ct" ? await openScan(job, { ...stored, axes }, projections) : undefined;
  return {
    ...stored,
    axes,
    scan: ofScan?.scan,
    quantum: outline.sampleType.includes("int") ? 1 : 0,
    mask: await openMask(job, { ...stored, axes }),
    ...(restores(job.task) && {
      implied: { white: range?.[1], noiseFloor: outline.compressionNoise },
      alpha: alphaOf(outline, axes),
    }),
    notes: [...notes, ...(note ? [note] : []), ...(ofScan?.notes ?? [])],
  };
}
