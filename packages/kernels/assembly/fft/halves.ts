// Half spectra in contiguous rows: `split` and `join` of pairs.ts, done while copying. With U in slot k and D in slot
// n − k, all four parts of A and B are sums and differences of U and D. Where k = n − k, D has a slot of its own.
import { add, lanes, mul, size, splat, sub } from "../simd";
import { CELL, CELL_SHIFT, Layout, slotAt } from "./records";
import { side, sideInTile, storeSquare } from "./squares";

/** Transposes the sum of the squares at f and s to p, and their difference to q. */
@inline function cross(
  scaled: bool, factor: v128,
  f0: usize, f1: usize, f2: usize, f3: usize, s0: usize, s1: usize, s2: usize, s3: usize,
  p0: usize, p1: usize, p2: usize, p3: usize, q0: usize, q1: usize, q2: usize, q3: usize,
): void {
  let x0 = side(0, f0), x1 = side(1, f1), x2 = side(2, f2), x3 = side(3, f3);
  let y0 = side(0, s0), y1 = side(1, s1), y2 = side(2, s2), y3 = side(3, s3);
  if (scaled) {
    x0 = mul(factor, x0); x1 = mul(factor, x1); x2 = mul(factor, x2); x3 = mul(factor, x3);
    y0 = mul(factor, y0); y1 = mul(factor, y1); y2 = mul(factor, y2); y3 = mul(factor, y3);
  }
  storeSquare(p0, p1, p2, p3, add(x0, y0), add(x1, y1), add(x2, y2), add(x3, y3));
  storeSquare(q0, q1, q2, q3, sub(x0, y0), sub(x1, y1), sub(x2, y2), sub(x3, y3));
}

/** Inward, u = p + q and d = p − q. Outward, p = d + u and q = d − u. */
@inline function exchange(inward: bool, at: usize, u0: usize, u1: usize, u2: usize, u3: usize, d0: usize, d1: usize, d2: usize, d3: usize, p: usize, q: usize, stride: usize, factor: v128): void {
  const p1 = p + stride, p2 = p1 + stride, p3 = p2 + stride, q1 = q + stride, q2 = q1 + stride, q3 = q2 + stride;
  if (inward) cross(true, factor, p, p1, p2, p3, q, q1, q2, q3, u0 + at, u1 + at, u2 + at, u3 + at, d0 + at, d1 + at, d2 + at, d3 + at);
  else cross(false, factor, d0 + at, d1 + at, d2 + at, d3 + at, u0 + at, u1 + at, u2 + at, u3 + at, p, p1, p2, p3, q, q1, q2, q3);
}

/** Walks along the lines of one cell of each slot, or of `two`. */
@inline function exchangeRows(inward: bool, two: bool, tile: usize, shift: usize, layout: Layout, a: usize, b: usize, plane: usize, factor: v128): void {
  const last = layout.length - lanes(), stride = layout.lineStride, ups = layout.slots, downs = ups + 4 * <usize>layout.length;
  const second = stride * lanes();
  let next = 0;
  do {
    const i = min(next, last), p = a + <usize>i * size(), q = b + <usize>i * size();
    const u0 = sideInTile(0, tile, shift, ups, i), u1 = sideInTile(1, tile, shift, ups, i);
    const u2 = sideInTile(2, tile, shift, ups, i), u3 = sideInTile(3, tile, shift, ups, i);
    const d0 = sideInTile(0, tile, shift, downs, i), d1 = sideInTile(1, tile, shift, downs, i);
    const d2 = sideInTile(2, tile, shift, downs, i), d3 = sideInTile(3, tile, shift, downs, i);
    exchange(inward, 0, u0, u1, u2, u3, d0, d1, d2, d3, p, q + plane, stride, factor);
    exchange(inward, 16, d0, d1, d2, d3, u0, u1, u2, u3, q, p + plane, stride, factor);
    if (two) {
      exchange(inward, 32, u0, u1, u2, u3, d0, d1, d2, d3, p + second, q + second + plane, stride, factor);
      exchange(inward, 48, d0, d1, d2, d3, u0, u1, u2, u3, q + second, p + second + plane, stride, factor);
    }
  } while ((next += lanes()) < last + lanes());
}

/** For k = n − k: inward U = (U + D)/√2, and outward U = D = U/√2. */
function shareEdges(inward: bool, tile: usize, shift: usize, n: i32, layout: Layout): void {
  for (let k = 0; 2 * k <= n; k += (n + 1) >> 1) {
    const up = tile + slotAt(layout.slots, k, shift), down = tile + slotAt(layout.slots, layout.length + k, shift);
    for (let at: usize = 0; at < <usize>1 << shift; at += 16) {
      const value = mul(splat(0.7071067811865476), inward ? add(v128.load(up + at), v128.load(down + at)) : v128.load(up + at));
      v128.store(up + at, value);
      v128.store(down + at, value);
    }
  }
}

/** From the half spectra at `a` and `b` to a full tile. */
export function gatherHalves(tile: usize, shift: usize, n: i32, layout: Layout, a: usize, b: usize, plane: usize, scale: f64): void {
  if (shift == CELL_SHIFT) exchangeRows(true, false, tile, CELL_SHIFT, layout, a, b, plane, splat(scale));
  else exchangeRows(true, true, tile, CELL_SHIFT + 1, layout, a, b, plane, splat(scale));
  shareEdges(true, tile, shift, n, layout);
}

/** From a full tile to the half spectra at `a` and `b`. */
export function scatterHalves(tile: usize, shift: usize, n: i32, layout: Layout, a: usize, b: usize, plane: usize): void {
  shareEdges(false, tile, shift, n, layout);
  if (shift == CELL_SHIFT) return exchangeRows(false, false, tile, CELL_SHIFT, layout, a, b, plane, splat(1));
  // Writing the rows of both cells at once would evict them from the cache.
  for (let cell: usize = 0; cell < 2; cell++) {
    const first = cell * lanes() * layout.lineStride;
    exchangeRows(false, false, tile + cell * CELL, CELL_SHIFT + 1, layout, a + first, b + first, plane, splat(1));
  }
}
