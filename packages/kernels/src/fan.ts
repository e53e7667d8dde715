// A distance-driven fan-beam projector, from running sums along the lines of the image.
//
// A sheaf is a run of a view's detectors whose rays cross the same lines more steeply: rows, or columns. A detector
// takes from each line the mean between its two edges, times the length of its ray within the line. The edges meet at
// the source, so the distance between them is (a factor of the detector) × (the line's distance from the source). The
// lines are therefore summed once for each edge, and neighbouring edges are subtracted at the end.
import { fanKernels } from "./generated/fan.ts";
import type { Heap, Values } from "./heap.ts";
import { task } from "./task.ts";

/** Lengths are in pixels. The axis passes through pixel (⌊height/2⌋, ⌊width/2⌋), and the source lies outside the image. */
export interface Fan {
  readonly angles: readonly number[];
  readonly detectors: number;
  /** The detector position of the ray through the axis. */
  readonly center: number;
  /** From the source to the axis. */
  readonly source: number;
  /** The width of a detector over its distance from the source. */
  readonly step: number;
}

/** The image as lines. */
interface Lines {
  readonly columns: boolean;
  readonly count: number;
  readonly length: number;
}

interface Tables {
  readonly sheaves: number[];
  /** For each two edges: where they cross line 0, and then how far they move to the next line. */
  readonly edges: number[];
  /** For each edge, the factor of the detector that follows it. */
  readonly gains: number[];
}

function tablesOf({ columns, count, length }: Lines, { angles, detectors, center, source, step }: Fan): Tables {
  const { sheaves, edges, gains }: Tables = { sheaves: [], edges: [], gains: [] };
  angles.forEach((angle, view) => {
    const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
    const right = (position: number): number => sin + (position - center) * step * cos;
    const down = (position: number): number => cos - (position - center) * step * sin;
    const [along, across] = columns ? [down, right] : [right, down];
    const slope = (position: number): number => along(position) / across(position);
    const ours = (d: number): boolean => d < detectors && Math.abs(right(d)) > Math.abs(down(d)) === columns;
    // A fan of more than a right angle can cross the lines both ways.
    const joins = (d: number, first: number): boolean => ours(d) && across(d) * across(first) > 0;
    const [sourcePlace, sourceLine] = [(length >> 1) - source * along(center), (count >> 1) - source * across(center)];
    for (let first = 0, end = 1; first < detectors; first = end++) {
      if (!ours(first)) continue;
      while (joins(end, first)) end++;
      sheaves.push(gains.length, end - first, view * detectors + first, sourceLine);
      const gain = (d: number): number => (d < end ? Math.hypot(1, slope(d)) / (slope(d + 0.5) - slope(d - 0.5)) : 0);
      for (let d = first; d <= end; d += 2) {
        const [one, other] = [slope(d - 0.5), slope(Math.min(d + 1, end) - 0.5)];
        edges.push(sourcePlace - one * sourceLine, sourcePlace - other * sourceLine, one, other);
        gains.push(gain(d), gain(d + 1));
      }
    }
  });
  return { sheaves, edges, gains };
}

function doubles(heap: Heap, values: readonly number[]): number {
  const offset = heap.allocateBytes(8 * values.length);
  new Float64Array(heap.memory.buffer, offset, values.length).set(values);
  return offset;
}

/** Both directions on byte offsets, for the rays that read these lines. `adjoint` adds to the image. */
function projectionBy(
  heap: Heap,
  lines: Lines,
  fan: Fan,
): Record<"forward" | "adjoint", (image: number, sinogram: number) => void>[] {
  const { columns, count, length } = lines;
  const tables = tablesOf(lines, fan);
  const [sheafCount, edgeCount] = [tables.sheaves.length / 4, tables.gains.length];
  if (sheafCount === 0) return [];
  const [sheaves, edges, gains] = [tables.sheaves, tables.edges, tables.gains].map((table) => doubles(heap, table));
  const [lineStride, pixelStride] = columns ? [1, count] : [length, 1];
  const scratch = heap.scratch((8 * (edgeCount + 2 * count * (length + 1))) / heap.bytesPerValue);
  const runningSums = task(heap, fanKernels, "runningSums", count, length);
  const project = task(heap, fanKernels, "project", sheafCount, (count * edgeCount) / sheafCount);
  const toEdges = task(heap, fanKernels, "toEdges", sheafCount, edgeCount / sheafCount);
  const backProject = task(heap, fanKernels, "backProject", count, edgeCount);
  const both = {
    forward(image: number, sinogram: number): void {
      const totals = scratch.take().byteOffset;
      runningSums(image, lineStride, pixelStride, length, totals + 8 * edgeCount);
      project(sheaves, edges, gains, totals, sinogram, count, length, totals + 8 * edgeCount);
      scratch.release();
    },
    adjoint(image: number, sinogram: number): void {
      const totals = scratch.take().byteOffset;
      toEdges(sheaves, gains, totals, sinogram);
      backProject(sheaves, sheafCount, edges, totals, image, lineStride, pixelStride, length, totals + 8 * edgeCount);
      scratch.release();
    },
  };
  return [both];
}

/** The fan-beam projections of each of a run of images, and their exact adjoint. */
export function fanProjector(
  heap: Heap,
  height: number,
  width: number,
  fan: Fan,
): Record<"forward" | "adjoint", (input: Values, out: Values) => void> {
  const parts = [
    ...projectionBy(heap, { columns: false, count: height, length: width }, fan),
    ...projectionBy(heap, { columns: true, count: width, length: height }, fan),
  ];
  const [pixels, rays] = [height * width, fan.angles.length * fan.detectors];
  function run(images: Values, sinograms: Values, direction: "forward" | "adjoint"): void {
    for (let i = 0; i * pixels < images.length; i++) {
      const [image, sinogram] = [images.subarray(i * pixels), sinograms.subarray(i * rays)];
      for (const part of parts) part[direction](image.byteOffset, sinogram.byteOffset);
    }
  }
  return { forward: (x, out) => run(x, out, "forward"), adjoint: (y, out) => run(out.fill(0), y, "adjoint") };
}
