import { radonKernels } from "../generated/radon.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";
import {
  backProjectionJob,
  type Geometry,
  type Lines,
  linesOf,
  MARGIN,
  PHASES,
  projectionJobs,
  SUM_ROWS,
  type View,
  viewOf,
} from "./layout.ts";

/** Views whose profiles are held at once, so that they stay in cache. */
const BATCH = 16;
/** Views that one thread projects together. */
const SHARE = 4;

/** Both directions on byte offsets. `adjoint` adds to the image. */
type Projection = Record<"forward" | "adjoint", (image: number, sinogram: number) => void>;

/** The jobs of `addRuns`, with the place at which those of each item start. */
interface Jobs {
  readonly starts: Int32Array;
  readonly table: Int32Array;
}

interface Batch {
  readonly views: readonly View[];
  readonly project: Jobs;
  readonly backProject: Jobs;
}

/** The views that read the image by rows, or those that read it by columns. */
interface Reading {
  readonly lines: Lines;
  readonly lineStride: number;
  readonly pixelStride: number;
  readonly batches: readonly Batch[];
}

/** All of a projector that does not depend on its memory. It takes as long to make as two projections and adjoints. */
export interface ProjectorTables {
  readonly pixels: number;
  readonly geometry: Geometry;
  readonly readings: readonly Reading[];
}

function inGroups<T>(list: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));
}

function packed(items: readonly number[][]): Jobs {
  const starts = new Int32Array(items.length + 1);
  items.forEach((jobs, i) => (starts[i + 1] = starts[i] + jobs.length));
  const table = new Int32Array(starts[items.length]);
  items.forEach((jobs, i) => table.set(jobs, starts[i]));
  return { starts, table };
}

function readingOf(height: number, width: number, geometry: Geometry, columns: boolean): Reading {
  const lines = columns ? linesOf(width, height) : linesOf(height, width);
  const [lineStride, pixelStride] = columns ? [1, width] : [width, 1];
  const all = geometry.angles.flatMap((angle, row) => {
    const [right, down] = [Math.cos(angle), -Math.sin(angle)];
    if (Math.abs(down) > Math.abs(right) !== columns) return [];
    return [viewOf(lines, row, columns ? down : right, columns ? right : down, geometry.center)];
  });
  const batches = inGroups(all, BATCH).map((views) => ({
    views,
    project: packed(inGroups(views, SHARE).map((share, i) => projectionJobs(lines, share, i * SHARE))),
    backProject: packed(Array.from({ length: lines.count }, (_, line) => backProjectionJob(lines, views, line))),
  }));
  return { lines, lineStride, pixelStride, batches };
}

export function projectorTables(height: number, width: number, geometry: Geometry): ProjectorTables {
  const readings = [false, true].map((columns) => readingOf(height, width, geometry, columns));
  return { pixels: height * width, geometry, readings: readings.filter(({ batches }) => batches.length > 0) };
}

function runAdder(heap: Heap, jobs: Jobs, itemSize: number): (from: number, to: number) => unknown {
  const [table, index] = [heap.copyOfIndices(jobs.table), heap.copyOfIndices(jobs.starts)];
  const run = task(heap, radonKernels, "addRuns", index.length - 1, itemSize);
  return (from, to) => run(index.byteOffset, table.byteOffset, from, to);
}

/** Between the copy of the lines and the rows of the sinogram that belong to some views, through zeroed profiles. */
function batchOf(
  heap: Heap,
  lines: Lines,
  { views, ...jobs }: Batch,
  detectors: number,
): Record<"forward" | "adjoint", (copy: number, profiles: number, sinogram: number) => void> {
  const project = runAdder(heap, jobs.project, SHARE * lines.count * lines.length);
  const backProject = runAdder(heap, jobs.backProject, lines.length);
  const records = heap.allocateBytes(32 * views.length);
  new Float64Array(heap.memory.buffer, records, 4 * views.length).set(views.flatMap(({ record }) => record));
  const { start, stride } = heap.perThread(SUM_ROWS * lines.profilePitch * heap.bytesPerValue);
  const toDetectors = task(heap, radonKernels, "toDetectors", views.length, PHASES * detectors);
  const fromDetectors = task(heap, radonKernels, "fromDetectors", views.length, PHASES * detectors);
  return {
    forward(copy, profiles, sinogram) {
      project(copy, profiles);
      toDetectors(start, stride, records, profiles, lines.profilePitch, sinogram, detectors);
    },
    adjoint(copy, profiles, sinogram) {
      fromDetectors(start, stride, records, profiles, lines.profilePitch, sinogram, detectors);
      backProject(profiles, copy);
    },
  };
}

function projectionBy(heap: Heap, reading: Reading, detectors: number): Projection {
  const { lines, lineStride, pixelStride } = reading;
  const batches = reading.batches.map((batch) => batchOf(heap, lines, batch, detectors));
  const copyScratch = heap.scratch(MARGIN + lines.count * lines.pitch);
  const profileScratch = heap.scratch(reading.batches[0].views.length * PHASES * lines.profilePitch);
  const toLines = task(heap, radonKernels, "addStrided", lines.count, lines.length);
  // The image is written by rows, whichever way it is read.
  const [height, width, down, right] =
    pixelStride === 1 && lineStride === lines.length
      ? [lines.count, lines.length, lines.pitch, 1]
      : [lines.length, lines.count, 1, lines.pitch];
  const toImage = task(heap, radonKernels, "addStrided", height, width);
  const run = (image: number, sinogram: number, direction: "forward" | "adjoint"): void => {
    const [copy, profiles] = [copyScratch.take().fill(0).byteOffset, profileScratch.take()];
    const first = copy + MARGIN * heap.bytesPerValue;
    if (direction === "forward") toLines(lines.length, image, lineStride, pixelStride, first, lines.pitch);
    for (const batch of batches) batch[direction](copy, profiles.fill(0).byteOffset, sinogram);
    if (direction === "adjoint") toImage(width, first, down, right, image, width);
    profileScratch.release();
    copyScratch.release();
  };
  return { forward: (x, y) => run(x, y, "forward"), adjoint: (x, y) => run(x, y, "adjoint") };
}

/** The Radon transform of each of a run of images, and its exact adjoint. */
export function projector(
  heap: Heap,
  { pixels, geometry, readings }: ProjectorTables,
): Record<"forward" | "adjoint", (input: Values, out: Values) => void> {
  const parts = readings.map((reading) => projectionBy(heap, reading, geometry.detectors));
  const imageBytes = pixels * heap.bytesPerValue;
  const sinogramBytes = geometry.angles.length * geometry.detectors * heap.bytesPerValue;
  const run = (images: Values, sinograms: Values, direction: "forward" | "adjoint"): void => {
    for (let i = 0; i * imageBytes < images.byteLength; i++) {
      for (const part of parts) {
        part[direction](images.byteOffset + i * imageBytes, sinograms.byteOffset + i * sinogramBytes);
      }
    }
  };
  return { forward: (x, out) => run(x, out, "forward"), adjoint: (y, out) => run(out.fill(0), y, "adjoint") };
}
