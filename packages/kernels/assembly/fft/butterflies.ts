// Small DFTs, in place on cells `leg` bytes apart. Input k is first multiplied by twiddle k − 1 of `w`, if `twiddled`.
import { add, mul, splat, sub } from "../simd";
import { cosine, im, pairSize, productIm, productRe, re, setCell, sine } from "./cells";

// AssemblyScript has no tuples, so the two parts of an input are read apart.
@inline function turnedRe(cell: usize, c: v128, s: v128, twiddled: bool): v128 { return twiddled ? productRe(re(cell), im(cell), c, s) : re(cell); }
@inline function turnedIm(cell: usize, c: v128, s: v128, twiddled: bool): v128 { return twiddled ? productIm(re(cell), im(cell), c, s) : im(cell); }
@inline function inRe(cell: usize, w: usize, k: usize, twiddled: bool): v128 {
  const pair = w + (k - 1) * pairSize();
  return turnedRe(cell, cosine(pair), sine(pair), twiddled);
}
@inline function inIm(cell: usize, w: usize, k: usize, twiddled: bool): v128 {
  const pair = w + (k - 1) * pairSize();
  return turnedIm(cell, cosine(pair), sine(pair), twiddled);
}

@inline function setPair(sum: usize, difference: usize, a: v128, b: v128): void {
  v128.store(sum, add(a, b));
  v128.store(difference, sub(a, b));
}

@inline export function butterfly2(p0: usize, leg: usize, w: usize, twiddled: bool): void {
  const p1 = p0 + leg;
  const ar = re(p0), ai = im(p0), br = inRe(p1, w, 1, twiddled), bi = inIm(p1, w, 1, twiddled);
  setCell(p0, add(ar, br), add(ai, bi));
  setCell(p1, sub(ar, br), sub(ai, bi));
}

@inline export function butterfly3(p0: usize, leg: usize, w: usize, twiddled: bool): void {
  const p1 = p0 + leg, p2 = p1 + leg, half = splat(0.5), sin60 = splat(0.8660254037844386);
  const br = inRe(p1, w, 1, twiddled), bi = inIm(p1, w, 1, twiddled);
  const cr = inRe(p2, w, 2, twiddled), ci = inIm(p2, w, 2, twiddled);
  const sr = add(br, cr), si = add(bi, ci), dr = mul(sin60, sub(br, cr)), di = mul(sin60, sub(bi, ci));
  const ar = re(p0), ai = im(p0), mr = sub(ar, mul(half, sr)), mi = sub(ai, mul(half, si));
  setCell(p0, add(ar, sr), add(ai, si));
  setCell(p1, add(mr, di), sub(mi, dr));
  setCell(p2, sub(mr, di), add(mi, dr));
}

/** cos 72° and cos 144° are −¼ ± √5/4. Values that outnumber the registers wait in a cell, which beats V8's spilling. */
@inline export function butterfly5(p0: usize, leg: usize, w: usize, twiddled: bool): void {
  const p1 = p0 + leg, p2 = p1 + leg, p3 = p2 + leg, p4 = p3 + leg;
  const quarter = splat(0.25), spread = splat(0.5590169943749475), sin72 = splat(0.9510565162951535), sin144 = splat(0.5877852522924731);
  const bc = cosine(w), bs = sine(w), br = turnedRe(p1, bc, bs, twiddled), bi = turnedIm(p1, bc, bs, twiddled);
  const ew = w + 3 * pairSize(), ec = cosine(ew), es = sine(ew), er = turnedRe(p4, ec, es, twiddled), ei = turnedIm(p4, ec, es, twiddled);
  const s1r = add(br, er), s1i = add(bi, ei);
  setCell(p4, sub(br, er), sub(bi, ei));
  const cw = w + pairSize(), cc = cosine(cw), cs = sine(cw), cr = turnedRe(p2, cc, cs, twiddled), ci = turnedIm(p2, cc, cs, twiddled);
  const dw = cw + pairSize(), dc = cosine(dw), ds = sine(dw), dr = turnedRe(p3, dc, ds, twiddled), di = turnedIm(p3, dc, ds, twiddled);
  const s2r = add(cr, dr), s2i = add(ci, di), d2r = sub(cr, dr), d2i = sub(ci, di);
  const tr = add(s1r, s2r), ti = add(s1i, s2i), ur = mul(spread, sub(s1r, s2r)), ui = mul(spread, sub(s1i, s2i));
  const ar = re(p0), ai = im(p0), mr = sub(ar, mul(quarter, tr)), mi = sub(ai, mul(quarter, ti));
  setCell(p0, add(ar, tr), add(ai, ti));
  const d1r = re(p4), d1i = im(p4);
  setPair(p1, p4, add(mr, ur), add(mul(sin72, d1i), mul(sin144, d2i)));
  setPair(p2, p3, sub(mr, ur), sub(mul(sin144, d1i), mul(sin72, d2i)));
  setPair(p4 + 16, p1 + 16, add(mi, ui), add(mul(sin72, d1r), mul(sin144, d2r)));
  setPair(p3 + 16, p2 + 16, sub(mi, ui), sub(mul(sin144, d1r), mul(sin72, d2r)));
}

/** Any odd radix, in radix² operations: X[±k] = x₀ + Σⱼ (xⱼ + x₋ⱼ)·cos ∓ i·(xⱼ − x₋ⱼ)·sin. `spare` holds radix cells. */
@inline export function butterflyOdd(p0: usize, leg: usize, w: usize, radix: usize, roots: usize, spare: usize): void {
  const ar = re(p0), ai = im(p0);
  let totalRe = ar, totalIm = ai, end = spare;
  for (let j: usize = 1; j * 2 < radix; j++, end += 64) {
    const up = p0 + j * leg, down = p0 + (radix - j) * leg;
    const br = inRe(up, w, j, true), bi = inIm(up, w, j, true);
    const cr = inRe(down, w, radix - j, true), ci = inIm(down, w, radix - j, true);
    const sr = add(br, cr), si = add(bi, ci);
    setCell(end, sr, si);
    setCell(end + 32, sub(br, cr), sub(bi, ci));
    totalRe = add(totalRe, sr);
    totalIm = add(totalIm, si);
  }
  setCell(p0, totalRe, totalIm);
  for (let up = p0 + leg, down = p0 + (radix - 1) * leg; up < down; up += leg, down -= leg) {
    let mr = ar, mi = ai, nr = splat(0), ni = nr;
    for (let at = spare; at < end; at += 64, roots += pairSize()) {
      const c = cosine(roots), s = sine(roots);
      mr = add(mr, mul(c, re(at)));
      mi = add(mi, mul(c, im(at)));
      nr = add(nr, mul(s, v128.load(at, 32)));
      ni = add(ni, mul(s, v128.load(at, 48)));
    }
    setCell(up, add(mr, ni), sub(mi, nr));
    setCell(down, sub(mr, ni), add(mi, nr));
  }
}
