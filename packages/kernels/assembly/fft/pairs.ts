// Two real lines a and b share one complex transform Z of a + ib. With Z′ = conj Z[n − k], their own spectra are
// 2A = Z + Z′ and 2iB = Z − Z′. In a tile, 2A[k] stands in slot k and 2B[k] in slot n − k. Where these slots coincide
// (k = 0 and k = n/2) the values are real, are scaled by √2 in place of 2, and B moves to slots n and n + 1.
//
// For the DCT (Makhoul), with w = exp(−πi·k/2n), slot k holds Re w·2A and Re w·2B, and slot n − k holds −Im of each.
import { add, mul, neg, splat, sub } from "../simd";
import { cosine, im, pairSize, productIm, productRe, re, setCell, sine } from "./cells";
import { CELL, Layout, slotAt } from "./records";

const SQRT2 = 1.4142135623730951;

function splitEdge(at: usize, extra: usize, slot: usize, cosines: bool): void {
  for (const stop = at + slot; at < stop; at += CELL, extra += CELL) {
    const a = mul(splat(SQRT2), re(at)), b = mul(splat(SQRT2), im(at));
    setCell(at, a, cosines ? b : splat(0));
    setCell(extra, b, splat(0));
  }
}

function joinEdge(at: usize, extra: usize, slot: usize, cosines: bool): void {
  for (const stop = at + slot; at < stop; at += CELL, extra += CELL) {
    setCell(at, mul(splat(SQRT2), re(at)), mul(splat(SQRT2), cosines ? im(at) : re(extra)));
  }
}

/** From Z in the cells `up` and `down` to A at `first` and B at `second`, or with a rotation to the cosines k and n − k. */
@inline function splitCells(up: usize, down: usize, rotated: bool, c: v128, s: v128, first: usize, second: usize, plane: usize): void {
  const zr = re(up), zi = im(up), yr = re(down), yi = im(down);
  const ar = add(zr, yr), ai = sub(zi, yi), br = add(zi, yi), bi = sub(yr, zr);
  v128.store(first, rotated ? productRe(ar, ai, c, s) : ar);
  v128.store(first + plane, rotated ? productRe(br, bi, c, s) : ai);
  v128.store(second, rotated ? productIm(ar, ai, neg(c), neg(s)) : br);
  v128.store(second + plane, rotated ? productIm(br, bi, neg(c), neg(s)) : bi);
}

/** The adjoint of `splitCells`, with Z reversed. */
@inline function joinCells(up: usize, down: usize, rotated: bool, c: v128, s: v128, first: usize, second: usize, plane: usize): void {
  const p = v128.load(first), q = v128.load(first + plane), r = v128.load(second), t = v128.load(second + plane);
  const ar = rotated ? productRe(p, r, c, s) : p, ai = rotated ? productIm(p, r, neg(c), neg(s)) : q;
  const br = rotated ? productRe(q, t, c, s) : r, bi = rotated ? productIm(q, t, neg(c), neg(s)) : t;
  setCell(up, add(ar, bi), sub(br, ai));
  setCell(down, sub(ar, bi), add(br, ai));
}

/** From Z to the two spectra, or to the two cosine transforms if there are `rotations`. */
export function split(tile: usize, n: i32, shift: usize, rotations: usize): void {
  const slot = <usize>1 << shift, end = tile + (<usize>n << shift);
  splitEdge(tile, end, slot, rotations != 0);
  let up = tile + slot, down = end - slot;
  for (let w = rotations + pairSize(); up < down; down -= 2 * slot, w += pairSize()) {
    const stop = up + slot;
    do {
      if (rotations) splitCells(up, down, true, cosine(w), sine(w), up, down, 16);
      else splitCells(up, down, false, splat(0), splat(0), up, down, 16);
      down += CELL;
    } while ((up += CELL) < stop);
  }
  if (up == down) splitEdge(up, end + slot, slot, rotations != 0);
}

/** The adjoint of `split`, on slots in `order`. It leaves Z reversed, so that a forward DFT acts as the inverse one. */
export function join(tile: usize, n: i32, shift: usize, rotations: usize, order: usize): void {
  const slot = <usize>1 << shift, end = tile + (<usize>n << shift);
  joinEdge(tile, end, slot, rotations != 0);
  let k = 1;
  for (let w = rotations + pairSize(); 2 * k < n; k++, w += pairSize()) {
    let up = tile + slotAt(order, k, shift), down = tile + slotAt(order, n - k, shift);
    const stop = up + slot;
    do {
      if (rotations) joinCells(up, down, true, cosine(w), sine(w), up, down, 16);
      else joinCells(up, down, false, splat(0), splat(0), up, down, 16);
      down += CELL;
    } while ((up += CELL) < stop);
  }
  if (2 * k == n) joinEdge(tile + slotAt(order, k, shift), end + slot, slot, rotations != 0);
}

@inline function exchangeCosines(inward: bool, tile: usize, shift: usize, rotations: usize, layout: Layout, a: usize, b: usize, scale: f64): void {
  const n = layout.length, step = layout.step, slots = layout.slots, plane = b - a, factor = splat(scale), edge = splat(SQRT2 * scale);
  for (let k = 0, w = rotations; 2 * k <= n; k++, w += pairSize()) {
    let up = tile + slotAt(slots, k, shift), first = a + <usize>k * step;
    const stop = up + (<usize>1 << shift);
    if (k == 0 || 2 * k == n) {
      for (; up < stop; up += CELL, first += 16) {
        if (inward) setCell(up, mul(edge, v128.load(first)), mul(edge, v128.load(first + plane)));
        else {
          v128.store(first, mul(edge, re(up)));
          v128.store(first + plane, mul(edge, im(up)));
        }
      }
      continue;
    }
    const c = mul(factor, cosine(w)), s = mul(factor, sine(w));
    const toDown = tile + slotAt(slots, n - k, shift) - up, toSecond = <usize>(n - 2 * k) * step;
    do {
      if (inward) joinCells(up, up + toDown, true, c, s, first, first + toSecond, plane);
      else splitCells(up, up + toDown, true, c, s, first, first + toSecond, plane);
      first += 16;
    } while ((up += CELL) < stop);
  }
}

/** `join` for the DCT, from lines that stand side by side at `a` and `b` to a full tile. */
export function gatherCosines(tile: usize, shift: usize, rotations: usize, layout: Layout, a: usize, b: usize, scale: f64): void {
  exchangeCosines(true, tile, shift, rotations, layout, a, b, scale);
}

/** `split` for the DCT, from a full tile to lines that stand side by side at `a` and `b`. */
export function scatterCosines(tile: usize, shift: usize, rotations: usize, layout: Layout, a: usize, b: usize): void {
  exchangeCosines(false, tile, shift, rotations, layout, a, b, 1);
}
