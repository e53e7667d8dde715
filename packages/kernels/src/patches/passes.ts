// The passes over groups of patches. Groups overlap, so they are cut into square cells of four colours, like a
// chessboard's in both directions. Cells of one colour share no pixel, and the colours take turns: so every pixel gets
// its summands in one order, on any number of threads.
import { patchesKernels } from "../generated/patches.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";
import { type Matches, PATCH, referencesAlong } from "./match.ts";

/** The groups in the order of their cells, and for each colour where its cells begin in that order. */
function cellsOf({ height, width, step, radius }: Matches): { order: Int32Array; colours: number[][] } {
  const [rows, columns] = [referencesAlong(height, step), referencesAlong(width, step)];
  const side = Math.ceil((2 * radius + PATCH) / step);
  const order = new Int32Array(rows * columns);
  let next = 0;
  const colours = [0, 1, 2, 3].map((colour) => {
    const starts = [next];
    for (let top = (colour >> 1) * side; top < rows; top += 2 * side) {
      for (let left = (colour & 1) * side; left < columns; left += 2 * side) {
        for (let row = top; row < Math.min(top + side, rows); row++) {
          for (let i = left; i < Math.min(left + side, columns); i++) order[next++] = row * columns + i;
        }
        starts.push(next);
      }
    }
    return starts;
  });
  return { order, colours: colours.filter((starts) => starts.length > 1) };
}

function tableOf(heap: Heap): Values {
  const lanes = 16 / heap.bytesPerValue;
  const cosines = Array.from({ length: 8 * lanes }, (_, i) => Math.cos((Math.floor(i / lanes) * Math.PI) / 16) / 2);
  return heap.copyOf(cosines);
}

/** Prepares kernels to run over all groups. Each takes the arguments that follow those of the layout. */
function overGroups(
  heap: Heap,
  groups: Matches,
): (name: "analyse" | "synthesise" | "filter") => (...own: number[]) => void {
  const [{ groupSize, width }, { order, colours }] = [groups, cellsOf(groups)];
  // Two spare patches, and a complex group of the picture and of the pilot.
  const room = heap.perThread((2 + 4 * groupSize) * PATCH * PATCH * heap.bytesPerValue);
  const lists = [order, groups.members].map((list) => heap.copyOfIndices(list).byteOffset);
  const layout = [...lists, groupSize, width * heap.bytesPerValue, tableOf(heap).byteOffset, room.start, room.stride];
  return (name) => {
    const turns = colours.map((starts) => {
      const cells = heap.copyOfIndices(starts).byteOffset;
      const values = (starts[1] - starts[0]) * groupSize * PATCH * PATCH;
      const run = task(heap, patchesKernels, name, starts.length - 1, values) as (...args: number[]) => unknown;
      return (own: number[]) => run(cells, ...layout, ...own);
    });
    return (...own) => turns.forEach((turn) => turn(own));
  };
}

/** From each plane of a picture to the coefficients of its groups, and the adjoint. */
export function groupTransform(
  heap: Heap,
  groups: Matches,
): Record<"forward" | "adjoint", (input: Values, out: Values) => void> {
  const prepare = overGroups(heap, groups);
  const [analyse, synthesise] = [prepare("analyse"), prepare("synthesise")];
  const plane = groups.height * groups.width * heap.bytesPerValue;
  const stack = groups.members.length * PATCH * PATCH * heap.bytesPerValue;
  return {
    forward(x, out) {
      for (let p = 0; p * plane < x.byteLength; p++) analyse(out.byteOffset + p * stack, x.byteOffset + p * plane);
    },
    adjoint(y, out) {
      out.fill(0);
      for (let p = 0; p * stack < y.byteLength; p++) synthesise(out.byteOffset + p * plane, y.byteOffset + p * stack);
    },
  };
}

/**
 * Filters each channel of x into `out`: by a hard threshold at `level`, or by the Wiener gains of a pilot for noise of
 * that level. Real and imaginary parts share their gains.
 */
export function groupFilter(
  heap: Heap,
  groups: Matches,
  complex: boolean,
): (out: Values, x: Values, level: number, pilot?: Values) => void {
  const pixels = groups.height * groups.width;
  const [filter, divide] = [overGroups(heap, groups)("filter"), task(heap, patchesKernels, "divide", pixels)];
  const [scratch, plane] = [heap.scratch(pixels), pixels * heap.bytesPerValue];
  return (out, x, level, pilot) => {
    const [weights, imaginary] = [scratch.take(), complex ? x.byteLength / 2 : 0];
    out.fill(0);
    for (let at = 0; at < x.byteLength - imaginary; at += plane) {
      const [to, total] = [out.byteOffset + at, weights.fill(0).byteOffset];
      filter(to, total, x.byteOffset + at, pilot ? pilot.byteOffset + at : 0, imaginary, 1 / level);
      divide(to, total);
      if (complex) divide(to + imaginary, total);
    }
    scratch.release();
  };
}
