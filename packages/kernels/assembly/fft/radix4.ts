// Stages of radix 4. Where lines stand side by side, the first stage reads the array itself and the last one writes
// it: that saves two copies, and waiting for memory overlaps with arithmetic.
import { add, mul, splat, sub } from "../simd";
import { cosine, im, pairSize, productIm, productRe, re, sine } from "./cells";
import { CELL, Layout, slotAt, Stage } from "./records";

/** The DFT of four values, to real parts at p0… with their imaginary parts a `plane` further on. */
@inline function butterfly(ar: v128, ai: v128, br: v128, bi: v128, cr: v128, ci: v128, dr: v128, di: v128, p0: usize, p1: usize, p2: usize, p3: usize, plane: usize): void {
  const sr = add(ar, cr), ur = add(br, dr), si = add(ai, ci), ui = add(bi, di);
  const tr = sub(ar, cr), vi = sub(bi, di), ti = sub(ai, ci), vr = sub(br, dr);
  v128.store(p0, add(sr, ur));
  v128.store(p2, sub(sr, ur));
  v128.store(p1, add(tr, vi));
  v128.store(p3, sub(tr, vi));
  v128.store(p0 + plane, add(si, ui));
  v128.store(p2 + plane, sub(si, ui));
  v128.store(p1 + plane, sub(ti, vr));
  v128.store(p3 + plane, add(ti, vr));
}

/**
 * Butterflies on all cells of a slot, which share the three twiddles at `w`. Their results go `next` bytes apart, from
 * `to` on; the other legs are `toLeg`, `across` and `across + acrossLeg` further on.
 */
@inline function twiddledSlot(p0: usize, slot: usize, leg: usize, w: usize, to: usize, next: usize, toLeg: usize, across: usize, acrossLeg: usize, plane: usize): void {
  const bc = cosine(w), bs = sine(w), cc = cosine(w + pairSize()), cs = sine(w + pairSize());
  const dc = cosine(w + 2 * pairSize()), ds = sine(w + 2 * pairSize()), stop = p0 + slot;
  do {
    const p1 = p0 + leg, p2 = p1 + leg, p3 = p2 + leg;
    const br = re(p1), bi = im(p1), dr = re(p3), di = im(p3), cr = re(p2), ci = im(p2);
    butterfly(
      re(p0), im(p0), productRe(br, bi, bc, bs), productIm(br, bi, bc, bs),
      productRe(cr, ci, cc, cs), productIm(cr, ci, cc, cs), productRe(dr, di, dc, ds), productIm(dr, di, dc, ds),
      to, to + toLeg, to + across, to + across + acrossLeg, plane,
    );
    to += next;
  } while ((p0 += CELL) < stop);
}

/** A stage within the tile. */
export function sweep4(stage: Stage, tile: usize, end: usize, shift: usize): void {
  const slot = <usize>1 << shift, leg = <usize>stage.span << shift, twiddles = stage.twiddles;
  for (; tile < end; tile += 3 * leg) {
    const second = tile + slot, stop = tile + leg;
    do {
      const p1 = tile + leg, p2 = p1 + leg, p3 = p2 + leg;
      butterfly(re(tile), im(tile), re(p1), im(p1), re(p2), im(p2), re(p3), im(p3), tile, p1, p2, p3, 16);
    } while ((tile += CELL) < second);
    for (let w = twiddles; tile < stop; tile += slot) twiddledSlot(tile, slot, leg, (w += 3 * pairSize()), tile, CELL, leg, 2 * leg, leg, 16);
  }
}

@inline function scaled(factor: v128, at: usize): v128 { return mul(factor, v128.load(at)); }

/**
 * The first stage, from the lines at `a` and `b` to the real and imaginary parts of a full tile. The lines of a DCT are
 * `folded`: their even entries come first, and then the odd ones backward.
 */
export function firstStage(tile: usize, shift: usize, layout: Layout, a: usize, b: usize, scale: f64, folded: bool): void {
  const n = layout.length, step = layout.step, slots = layout.slots, factor = splat(scale), pace = folded ? 2 : 1;
  const leg = <usize>(pace * (n >> 2)) * step, acrossLeg = folded ? 0 - leg : leg, slot = <usize>1 << shift, plane = b - a;
  for (let i = 0; 4 * i < pace * n; i += pace) {
    let cell = tile + slotAt(slots, i, shift), p0 = a + <usize>i * step;
    const stop = cell + slot, across = folded ? <usize>(n - 1 - 2 * i) * step : 2 * leg;
    do {
      const p1 = p0 + leg, p2 = p0 + across, p3 = p2 + acrossLeg;
      butterfly(
        scaled(factor, p0), scaled(factor, p0 + plane), scaled(factor, p1), scaled(factor, p1 + plane),
        scaled(factor, p2), scaled(factor, p2 + plane), scaled(factor, p3), scaled(factor, p3 + plane),
        cell, cell + slot, cell + 2 * slot, cell + 3 * slot, 16,
      );
      p0 += 16;
    } while ((cell += CELL) < stop);
  }
}

/** The last stage, from a full tile to the lines at `a` and `b`. */
export function lastStage(stage: Stage, tile: usize, shift: usize, layout: Layout, a: usize, b: usize, folded: bool): void {
  const step = layout.step, pace = folded ? 2 * step : step, slot = <usize>1 << shift, plane = b - a;
  const leg = <usize>stage.span << shift, toLeg = <usize>stage.span * pace, end = tile + leg;
  let across = folded ? 2 * toLeg - step : 2 * toLeg;
  for (let w = stage.twiddles; tile < end; w += 3 * pairSize(), a += pace, tile += slot) {
    twiddledSlot(tile, slot, leg, w, a, 16, toLeg, across, folded ? 0 - toLeg : toLeg, plane);
    if (folded) across -= 2 * pace;
  }
}
