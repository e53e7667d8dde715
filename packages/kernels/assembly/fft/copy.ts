// Copies between arrays and tiles. Lines from `a` on go with the tile's real parts, and lines from `b` on with its
// imaginary parts; there are `aLines` ≥ `bLines` of them.
import { Real } from "../precision";
import { lanes, mul, size, splat } from "../simd";
import { im, re, setCell } from "./cells";
import { CELL, CELL_SHIFT, Layout, slotAt } from "./records";
import { side, sideInTile, storeSquare } from "./squares";

/** Lines that stand side by side: a vector of the array is a vector of the tile. */
@inline function copyColumns(inward: bool, tile: usize, shift: usize, layout: Layout, slots: usize, a: usize, b: usize, vectors: i32, factor: v128): void {
  const length = layout.length, step = layout.step, width = <usize>vectors << 4;
  for (let i = 0; i < length; i++, a += step, b += step) {
    let cell = tile + slotAt(slots, i, shift), at: usize = 0;
    do {
      if (inward) setCell(cell, mul(factor, v128.load(a + at)), mul(factor, v128.load(b + at)));
      else {
        v128.store(a + at, re(cell));
        v128.store(b + at, im(cell));
      }
      cell += CELL;
    } while ((at += 16) < width);
  }
}

@inline function copySquare(inward: bool, c0: usize, c1: usize, c2: usize, c3: usize, row: usize, stride: usize, factor: v128): void {
  const r1 = row + stride, r2 = r1 + stride, r3 = r2 + stride;
  if (inward) storeSquare(c0, c1, c2, c3, mul(factor, side(0, row)), mul(factor, side(1, r1)), mul(factor, side(2, r2)), mul(factor, side(3, r3)));
  else storeSquare(row, r1, r2, r3, side(0, c0), side(1, c1), side(2, c2), side(3, c3));
}

/**
 * One or two vectors of contiguous lines, at least one vector long. Both go in one walk through the tile, which then
 * uses whole cache lines. The last square may overlap the one before.
 */
@inline function copyRows(inward: bool, two: bool, tile: usize, shift: usize, layout: Layout, slots: usize, a: usize, b: usize, factor: v128): void {
  const last = layout.length - lanes(), stride = layout.lineStride, second = stride * lanes();
  let next = 0;
  do {
    const i = min(next, last), at = <usize>i * size();
    const c0 = sideInTile(0, tile, shift, slots, i), c1 = sideInTile(1, tile, shift, slots, i);
    const c2 = sideInTile(2, tile, shift, slots, i), c3 = sideInTile(3, tile, shift, slots, i);
    copySquare(inward, c0, c1, c2, c3, a + at, stride, factor);
    copySquare(inward, c0 + 16, c1 + 16, c2 + 16, c3 + 16, b + at, stride, factor);
    if (two) {
      copySquare(inward, c0 + 32, c1 + 32, c2 + 32, c3 + 32, a + at + second, stride, factor);
      copySquare(inward, c0 + 48, c1 + 48, c2 + 48, c3 + 48, b + at + second, stride, factor);
    }
  } while ((next += lanes()) < last + lanes());
}

/** Lines [first, lines) of one part, value by value. */
function copyValues(inward: bool, tile: usize, shift: usize, layout: Layout, slots: usize, array: usize, first: i32, lines: i32, scale: Real): void {
  const length = layout.length, step = layout.step;
  for (let line = first; line < lines; line++) {
    const lane = tile + <usize>(line / lanes()) * CELL + <usize>(line % lanes()) * size();
    for (let i = 0, at = array + <usize>line * layout.lineStride; i < length; i++, at += step) {
      if (inward) store<Real>(lane + slotAt(slots, i, shift), scale * load<Real>(at));
      else store<Real>(at, load<Real>(lane + slotAt(slots, i, shift)));
    }
  }
}

@inline function copy(inward: bool, tile: usize, shift: usize, layout: Layout, slots: usize, a: usize, b: usize, aLines: i32, bLines: i32, scale: f64): void {
  let vectors = bLines / lanes();
  if (vectors > 0 && layout.lineStride == size()) copyColumns(inward, tile, shift, layout, slots, a, b, vectors, splat(scale));
  else if (vectors == 0 || layout.step != size() || layout.length < lanes()) vectors = 0;
  else if (vectors == 1) copyRows(inward, false, tile, shift, layout, slots, a, b, splat(scale));
  else copyRows(inward, true, tile, CELL_SHIFT + 1, layout, slots, a, b, splat(scale));
  if (vectors * lanes() == aLines) return;
  copyValues(inward, tile, shift, layout, slots, a, vectors * lanes(), aLines, <Real>scale);
  copyValues(inward, tile + 16, shift, layout, slots, b, vectors * lanes(), bLines, <Real>scale);
}

export function gather(tile: usize, shift: usize, layout: Layout, slots: usize, a: usize, b: usize, aLines: i32, bLines: i32, scale: f64): void {
  copy(true, tile, shift, layout, slots, a, b, aLines, bLines, scale);
}

export function scatter(tile: usize, shift: usize, layout: Layout, slots: usize, a: usize, b: usize, aLines: i32, bLines: i32): void {
  copy(false, tile, shift, layout, slots, a, b, aLines, bLines, 1);
}
