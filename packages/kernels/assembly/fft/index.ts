// Transforms along one axis: lines are gathered into a tile that fits the cache, transformed there and scattered.
import { lanes, size } from "../simd";
import { gather, scatter } from "./copy";
import { byChirp, runStages } from "./dft";
import { gatherHalves, scatterHalves } from "./halves";
import { gatherCosines, join, scatterCosines, split } from "./pairs";
import { firstStage, lastStage } from "./radix4";
import { CELL_SHIFT, Pass } from "./records";

const COMPLEX = 0, TO_HALF = 1, FROM_HALF = 2, TO_COSINES = 3, FROM_COSINES = 4;

function runTile(pass: Pass, tile: usize, lines: i32, x: usize, xPlane: usize, y: usize, yPlane: usize, scale: f64): void {
  const kind = pass.kind, dft = pass.dft, source = pass.source, target = pass.target, n = dft.length;
  const aLines = kind == COMPLEX ? lines : (lines + 1) >> 1, bLines = kind == COMPLEX ? lines : lines >> 1;
  const xb = x + <usize>aLines * source.lineStride, yb = y + <usize>aLines * target.lineStride;
  const widthShift = 32 - clz((aLines - 1) / lanes()), shift = CELL_SHIFT + <usize>widthShift;
  const padded = dft.padded, spare = tile + (<usize>((padded ? padded.length : n) + 2) << shift);
  const xOther = kind == COMPLEX ? x + xPlane : xb, yOther = kind == COMPLEX ? y + yPlane : yb;
  // A full tile can do arithmetic on its way in or out: an outer stage or cosines for columns, and half spectra for rows.
  const full = bLines == lanes() << widthShift;
  const columns = full && source.lineStride == size() && target.lineStride == size();
  const rows = full && source.step == size() && n >= 2 * lanes();
  const closing = columns && kind != TO_HALF && kind != TO_COSINES ? dft.closing : null;
  let stage = dft.stages;

  if (!full) memory.fill(tile, 0, <usize>(n + 2) << shift);
  if (columns && kind != FROM_HALF && kind != FROM_COSINES && stage && stage.radix == 4) {
    firstStage(tile, shift, source, x, xOther, scale, kind == TO_COSINES);
    stage = stage.next;
  } else if (kind == FROM_COSINES && columns) {
    gatherCosines(tile, shift, pass.rotations, source, x, xb, scale);
  } else if (kind == FROM_HALF && rows) {
    gatherHalves(tile, shift, n, source, x, xb, xPlane, scale);
  } else if (kind == FROM_HALF) {
    gather(tile, shift, source, source.slots, x, x + xPlane, aLines, aLines, scale);
    gather(tile, shift, source, source.slots + 4 * <usize>source.length, xb, xb + xPlane, bLines, bLines, scale);
    join(tile, n, shift, 0, dft.order);
  } else {
    gather(tile, shift, source, source.slots, x, xOther, aLines, bLines, scale);
    if (kind == FROM_COSINES) join(tile, n, shift, pass.rotations, dft.order);
  }

  if (padded) byChirp(dft, padded, tile, shift, spare);
  else runStages(stage, closing, n, tile, shift, spare);

  if (closing) {
    lastStage(closing, tile, shift, target, y, yOther, kind == FROM_COSINES);
  } else if (kind == TO_COSINES && columns) {
    scatterCosines(tile, shift, pass.rotations, target, y, yb);
  } else if (kind == TO_HALF && rows) {
    scatterHalves(tile, shift, n, target, y, yb, yPlane);
  } else if (kind == TO_HALF) {
    split(tile, n, shift, 0);
    scatter(tile, shift, target, target.slots, y, y + yPlane, aLines, aLines);
    scatter(tile, shift, target, target.slots + 4 * <usize>target.length, yb, yb + yPlane, bLines, bLines);
  } else {
    if (kind == TO_COSINES) split(tile, n, shift, pass.rotations);
    scatter(tile, shift, target, target.slots, y, yOther, aLines, bLines);
  }
}

/** Runs tiles [begin, end) of a pass from x to y, which may be x. Imaginary parts stand a plane after the real ones. */
export function runPass(begin: i32, end: i32, _sums: usize, thread: i32, record: usize, x: usize, xPlane: usize, y: usize, yPlane: usize, scale: f64): void {
  const pass = changetype<Pass>(record), source = pass.source, target = pass.target;
  const tile = pass.workspace + <usize>thread * pass.workspaceStride, tiles = (pass.lines - 1) / pass.tileLines + 1;
  for (let item = begin; item < end; item++) {
    const group = <usize>(item / tiles), line = (item % tiles) * pass.tileLines;
    const from = x + group * source.groupStride + <usize>line * source.lineStride;
    const to = y + group * target.groupStride + <usize>line * target.lineStride;
    runTile(pass, tile, min(pass.tileLines, pass.lines - line), from, xPlane, to, yPlane, scale);
  }
}
