// Small DFTs, in place on cells `leg` bytes apart. Input k is first multiplied by twiddle k − 1 of `w`, if `twiddled`.
import { add, mul, splat, sub } from "../simd";
import { cosine, im, pairSize, productIm, productRe, re, setCell, sine } from "./cells";

// AssemblyScript has no tuples, so the two parts of an input are read apart.
@inline function inRe(cell: usize, w: usize, k: usize, twiddled: bool): v128 {
  const pair = w + (k - 1) * pairSize();
  return twiddled ? productRe(re(cell), im(cell), cosine(pair), sine(pair)) : re(cell);
}
@inline function inIm(cell: usize, w: usize, k: usize, twiddled: bool): v128 {
  const pair = w + (k - 1) * pairSize();
  return twiddled ? productIm(re(cell), im(cell), cosine(pair), sine(pair)) : im(cell);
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

@inline export function butterfly5(p0: usize, leg: usize, w: usize, twiddled: bool): void {
  const p1 = p0 + leg, p2 = p1 + leg, p3 = p2 + leg, p4 = p3 + leg;
  const cos72 = splat(0.30901699437494745), sin72 = splat(0.9510565162951535);
  const cos144 = splat(-0.8090169943749475), sin144 = splat(0.5877852522924731);
  const br = inRe(p1, w, 1, twiddled), bi = inIm(p1, w, 1, twiddled);
  const er = inRe(p4, w, 4, twiddled), ei = inIm(p4, w, 4, twiddled);
  const s1r = add(br, er), s1i = add(bi, ei), d1r = sub(br, er), d1i = sub(bi, ei);
  const cr = inRe(p2, w, 2, twiddled), ci = inIm(p2, w, 2, twiddled);
  const dr = inRe(p3, w, 3, twiddled), di = inIm(p3, w, 3, twiddled);
  const s2r = add(cr, dr), s2i = add(ci, di), d2r = sub(cr, dr), d2i = sub(ci, di);
  const ar = re(p0), ai = im(p0);
  setCell(p0, add(ar, add(s1r, s2r)), add(ai, add(s1i, s2i)));
  const m1r = add(ar, add(mul(cos72, s1r), mul(cos144, s2r))), m1i = add(ai, add(mul(cos72, s1i), mul(cos144, s2i)));
  const m2r = add(ar, add(mul(cos144, s1r), mul(cos72, s2r))), m2i = add(ai, add(mul(cos144, s1i), mul(cos72, s2i)));
  const n1r = add(mul(sin72, d1r), mul(sin144, d2r)), n1i = add(mul(sin72, d1i), mul(sin144, d2i));
  setCell(p1, add(m1r, n1i), sub(m1i, n1r));
  setCell(p4, sub(m1r, n1i), add(m1i, n1r));
  const n2r = sub(mul(sin144, d1r), mul(sin72, d2r)), n2i = sub(mul(sin144, d1i), mul(sin72, d2i));
  setCell(p2, add(m2r, n2i), sub(m2i, n2r));
  setCell(p3, sub(m2r, n2i), add(m2i, n2r));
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
