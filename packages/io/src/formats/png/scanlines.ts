import { concatenate } from "../../binary/bytes.ts";
import { inflate } from "../../binary/zlib.ts";
import { readSamples, scatter, unpackBits } from "../../binary/samples.ts";
import { damaged } from "../../guards/faults.ts";
import type { PngChunks, PngHeader } from "./chunks.ts";

/** The first column and row of each pass, and its steps across and down. */
const adam7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function passesOf({ width, height, depth, samples, interlaced }: PngHeader) {
  return (interlaced ? adam7 : [[0, 0, 1, 1]])
    .map(([left, top, across, down]) => {
      const [columns, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
      return { left, top, across, down, columns, rows, rowBytes: Math.ceil((columns * samples * depth) / 8) };
    })
    .filter(({ columns, rows }) => columns > 0 && rows > 0);
}

/** The neighbour nearest to left + above − corner. Chosen by masks, since branches on noise are mispredicted. */
function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  const other = above ^ ((above ^ corner) & ((fromCorner - fromAbove) >> 31));
  return left ^ ((left ^ other) & (((fromAbove - fromLeft) | (fromCorner - fromLeft)) >> 31));
}

/** Adds each byte's prediction back, in place. `step` is the number of bytes in a pixel. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const { length } = row;
  if (filter === 1) for (let i = step; i < length; i++) row[i] += row[i - step];
  else if (filter === 2) for (let i = 0; i < length; i++) row[i] += above[i];
  else if (filter === 3) for (let i = 0; i < length; i++) row[i] += ((i < step ? 0 : row[i - step]) + above[i]) >> 1;
  else if (filter === 4) {
    for (let i = 0; i < length; i++) row[i] += i < step ? above[i] : paeth(row[i - step], above[i], above[i - step]);
  } else if (filter !== 0) throw damaged("PNG", `a row has the unknown filter ${filter}`);
}

export function inflateScanlines({ header, imageData }: PngChunks): Uint8Array {
  const length = passesOf(header).reduce((sum, { rows, rowBytes }) => sum + rows * (1 + rowBytes), 0);
  return inflate(concatenate(imageData), { format: "PNG", length });
}

/** Fills one plane for each stored sample. The scanlines are overwritten. */
export function decodeScanlines(scanlines: Uint8Array, header: PngHeader, channels: readonly Float64Array[]): void {
  const { width, depth, samples } = header;
  let at = 0;
  for (const { left, top, across, down, columns, rows, rowBytes } of passesOf(header)) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let y = 0; y < rows; y++, at += 1 + rowBytes) {
      const row = scanlines.subarray(at + 1, at + 1 + rowBytes);
      unfilter(scanlines[at], row, above, Math.ceil((samples * depth) / 8));
      const values = depth < 8 ? unpackBits(row, depth, columns) : depth > 8 ? readSamples(row, "uint16", false) : row;
      scatter(values, channels, (top + y * down) * width + left, columns, across);
      above = row;
    }
  }
}
