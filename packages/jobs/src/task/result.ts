import { about, type Field, type Shape, type Tensor } from "@csalsa/core";
import {
  formatOfName,
  holdsPixels,
  type Layout,
  type Metadata,
  type PictureToWrite,
  requireWritable,
} from "@csalsa/io";
import type { SampleType } from "@csalsa/io";
import { enlarged } from "../files/blocks.ts";
import type { Job, Request } from "../request/job.ts";
import { restores, settingGroups, type Settings } from "../request/settings.ts";
import { type Axes, fileShape, libraryShape, sliceAxes, spatialAxes, toFile } from "./axes.ts";
import { geometryOf, namesOf } from "./description.ts";
import type { Input } from "./input.ts";

/** An answer's shape and field, and whatever else decides whether a format can hold it. */
export type ResultOutline = Omit<PictureToWrite, "tensor"> & { readonly shape: Shape; readonly field: Field };

/** Where an answer goes. */
export interface Target {
  readonly output: string;
  readonly sampleType?: SampleType;
  readonly quality?: number;
}

export const targetOf = (output: string, { sampleType, quality }: Settings): Target => ({
  output,
  sampleType,
  quality,
});

/** Throws, before anything is solved, if the output's format cannot hold the answer. */
export function requireFits(outline: ResultOutline, { output, ...options }: Target): void {
  const format = formatOfName(output);
  about(output, () => requireWritable(outline, format, options));
}

export const factorOf = ({ task, settings }: Request): number =>
  task === "upscale" ? (settings.factor ?? settingGroups.Measurement.factor.default) : 1;

/** The axes of the result, which has no coils. */
export const resultAxes = ({ task }: Request, axes: Axes): Axes => (task === "mri" ? axes.replace("c", "-") : axes);

/** The result's shape in the file's order of axes. */
export function resultShape(job: Request, shape: Shape, axes: Axes): Shape {
  const spatial = spatialAxes(axes);
  const plane = spatialAxes(sliceAxes(axes));
  return shape.map((length, axis) => {
    if (job.task === "mri" && axes[axis] === "c") return 1;
    if (job.task === "ct" && spatial.slice(-2).includes(axis)) return job.settings.size ?? shape[spatial.at(-1)!];
    return plane.includes(axis) ? length * factorOf(job) : length;
  });
}

function layoutFor(shape: Shape, axes: Axes): Layout {
  const rank = spatialAxes(axes).length;
  if ((rank !== 2 && rank !== 3) || (axes.includes("c") && shape[0] !== 3)) return "array";
  if (axes.includes("c")) return rank === 2 ? "colour" : "colour-stack";
  return rank === 2 ? "grey" : "stack";
}

/** An enlarged picture prints at the size that it had. */
function withFinerPrint(metadata: Metadata, factor: number): Metadata {
  const { resolution } = metadata;
  return resolution ? { ...metadata, resolution: resolution.map((density) => density * factor) } : metadata;
}

/**
 * How a job's result is stored. A picture keeps its depth, alpha, geometry and metadata. An array keeps its order of axes
 * in an array format or in NIfTI, and becomes grey, colour or a stack in any other. `pictureOf` takes the library's order.
 */
export function storageOf(
  job: Job,
  { outline, axes: given }: Pick<Input, "outline" | "axes">,
): { outline: ResultOutline; pictureOf(x: Tensor): PictureToWrite } {
  const axes = resultAxes(job, given);
  const inFile = resultShape(job, outline.shape, given);
  const inLibrary = libraryShape(inFile, axes);
  const layout = layoutFor(inLibrary, axes);
  const format = formatOfName(job.output);
  const raster = holdsPixels(format) && !format.startsWith("nifti");
  const asArray = layout === "array" || (outline.layout === "array" && !raster);
  // Only BART's axes have fixed places, so only there does the axis of the coils stay.
  const kept = job.task === "mri" && outline.format !== "cfl" ? given.replace("c", "") : axes;
  const pixels = spatialAxes(axes).map((axis) => inFile[axis]);
  const { sampleType, range, premultiplied, alpha, transfer, metadata } = outline;
  const shape = asArray ? fileShape(inLibrary, kept) : inLibrary;
  const letters = asArray ? kept : (axes.includes("c") ? "c" : "") + axes.replace(/[c-]/g, "");
  const like: Omit<PictureToWrite, "tensor"> = {
    layout: asArray ? "array" : layout,
    ...namesOf(job, outline, letters, shape),
    ...geometryOf(job, outline, inFile),
    ...(restores(job.task) && { sampleType, range, premultiplied, transfer }),
    ...(restores(job.task) && metadata && { metadata: withFinerPrint(metadata, factorOf(job)) }),
    ...(restores(job.task) && !asArray && alpha && { alpha: enlarged(alpha, pixels) }),
  };
  const field = job.task !== "mri" ? outline.field : job.settings.real ? "real" : "complex";
  return {
    outline: { ...like, field, shape },
    pictureOf: (x) => ({ ...like, tensor: asArray ? toFile(x, kept) : x }),
  };
}
