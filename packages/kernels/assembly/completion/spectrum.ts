// The x-step from the side of the data, over coefficients [begin, end). G = scale·entries + shift is the diagonal of the
// other terms, h the filter, κ = |h|²/G, and c the misfit of x = r/G. The step's own misfit is S·c, with S = 1/(1 + λκ).
// Imaginary parts stand `plane` bytes on, unless that is 0. Where G is zero it counts as `tiny`, and r as zero.
import { Real } from "../precision";
import { accumulate, add, addTo, bytes, div, get, larger, mul, put, size, splat, sub } from "../simd";

@inline function imaginary(at: usize, plane: usize, whole: bool): v128 { return plane ? get(at + plane, whole) : splat(0); }

@inline function putBoth(at: usize, plane: usize, whole: bool, re: v128, im: v128): void {
  put(at, re, whole);
  if (plane) put(at + plane, im, whole);
}

@inline function inner(a: v128, b: v128, c: v128, d: v128): v128 { return add(mul(a, c), mul(b, d)); }

@inline function gainOf(kappa: v128, lambda: v128): v128 { return div(splat(1), add(splat(1), mul(lambda, kappa))); }

@inline function spreadAt(at: usize, whole: bool, out: usize, h: usize, plane: usize, entries: usize, scale: v128, shift: v128, tiny: v128, least: v128): void {
  const re = get(h + at, whole), im = imaginary(h + at, plane, whole), power = inner(re, im, re, im), seen = v128.gt<Real>(power, least);
  putBoth(h + at, plane, whole, v128.and(re, seen), v128.and(im, seen));
  put(out + at, div(v128.and(power, seen), larger(add(mul(scale, get(entries + at, whole)), shift), tiny)), whole);
}

/** out = κ. A gain whose square is not above `least` is rounding error, and is set to zero. */
export function spread(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, h: usize, plane: usize, entries: usize, scale: f64, shift: f64, tiny: f64, least: f64): void {
  const a = splat(scale), b = splat(shift), t = splat(tiny), l = splat(least), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) spreadAt(at, true, out, h, plane, entries, a, b, t, l);
  for (; at < stop; at += size()) spreadAt(at, false, out, h, plane, entries, a, b, t, l);
}

@inline function predictAt(at: usize, whole: bool, out: usize, r: usize, h: usize, y: usize, plane: usize, entries: usize, scale: v128, shift: v128): void {
  const g = add(mul(scale, get(entries + at, whole)), shift), q = v128.and(div(splat(1), g), v128.gt<Real>(g, splat(0)));
  const xr = mul(q, get(r + at, whole)), xi = mul(q, imaginary(r + at, plane, whole));
  const hr = get(h + at, whole), hi = imaginary(h + at, plane, whole);
  let re = sub(mul(hr, xr), mul(hi, xi)), im = inner(hr, hi, xi, xr);
  if (y) {
    re = sub(re, get(y + at, whole));
    im = sub(im, imaginary(y + at, plane, whole));
  }
  putBoth(r + at, plane, whole, xr, xi);
  putBoth(out + at, plane, whole, re, im);
}

/** r = r/G, and then out = h·r − y. Without y, out = h·r. */
export function predict(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, r: usize, h: usize, y: usize, plane: usize, entries: usize, scale: f64, shift: f64): void {
  const a = splat(scale), b = splat(shift), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) predictAt(at, true, out, r, h, y, plane, entries, a, b);
  for (; at < stop; at += size()) predictAt(at, false, out, r, h, y, plane, entries, a, b);
}

@inline function weighAt(at: usize, whole: bool, out: usize, c: usize, plane: usize, kappa: usize, shift: v128, scale: v128): void {
  const gain = div(splat(1), add(shift, mul(scale, get(kappa + at, whole))));
  putBoth(out + at, plane, whole, mul(gain, get(c + at, whole)), mul(gain, imaginary(c + at, plane, whole)));
}

/** out = c/(shift + scale·κ) */
export function weigh(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, c: usize, plane: usize, kappa: usize, shift: f64, scale: f64): void {
  const a = splat(shift), b = splat(scale), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) weighAt(at, true, out, c, plane, kappa, a, b);
  for (; at < stop; at += size()) weighAt(at, false, out, c, plane, kappa, a, b);
}

@inline function productSpan(start: usize, stop: usize, whole: bool, sums: usize, c: usize, z: usize, d: usize, plane: usize, kappa: usize, lambda: v128): void {
  let cz = f64x2.splat(0), cd = cz, zz = cz, zd = cz, dd = cz;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const gain = gainOf(get(kappa + at, whole), lambda), cr = get(c + at, whole), ci = imaginary(c + at, plane, whole);
    const zr = get(z + at, whole), zi = imaginary(z + at, plane, whole), dr = get(d + at, whole), di = imaginary(d + at, plane, whole);
    cz = accumulate(cz, mul(gain, inner(cr, ci, zr, zi)));
    cd = accumulate(cd, mul(gain, inner(cr, ci, dr, di)));
    zz = accumulate(zz, mul(gain, inner(zr, zi, zr, zi)));
    zd = accumulate(zd, mul(gain, inner(zr, zi, dr, di)));
    dd = accumulate(dd, mul(gain, inner(dr, di, dr, di)));
  }
  addTo(sums, cz);
  addTo(sums + 8, cd);
  addTo(sums + 16, zz);
  addTo(sums + 24, zd);
  addTo(sums + 32, dd);
}

/** Sums are ⟨c, Sz⟩, ⟨c, Sd⟩, ⟨z, Sz⟩, ⟨z, Sd⟩ and ⟨d, Sd⟩. */
export function products(begin: i32, end: i32, sums: usize, _thread: i32, c: usize, z: usize, d: usize, plane: usize, kappa: usize, lambda: f64): void {
  const start = bytes(begin), middle = start + (bytes(end - begin) & ~15), l = splat(lambda);
  memory.fill(sums, 0, 40);
  productSpan(start, middle, true, sums, c, z, d, plane, kappa, l);
  productSpan(middle, bytes(end), false, sums, c, z, d, plane, kappa, l);
}

@inline function advanceAt(at: usize, whole: bool, c: usize, y: usize, z: usize, d: usize, alpha: v128, beta: v128): void {
  const change = inner(alpha, beta, get(z + at, whole), get(d + at, whole));
  put(d + at, change, whole);
  put(c + at, sub(get(c + at, whole), change), whole);
  put(y + at, add(get(y + at, whole), change), whole);
}

/** d = α·z + β·d, and then c −= d and y += d, over values [begin, end) of any plane. */
export function advance(begin: i32, end: i32, _sums: usize, _thread: i32, c: usize, y: usize, z: usize, d: usize, alpha: f64, beta: f64): void {
  const a = splat(alpha), b = splat(beta), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) advanceAt(at, true, c, y, z, d, a, b);
  for (; at < stop; at += size()) advanceAt(at, false, c, y, z, d, a, b);
}

@inline function misfitSpan(start: usize, stop: usize, whole: bool, sums: usize, c: usize, plane: usize, kappa: usize, lambda: v128): void {
  let first = f64x2.splat(0), second = first, third = first;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const k = get(kappa + at, whole), gain = gainOf(k, lambda), rate = mul(k, gain);
    const re = mul(gain, get(c + at, whole)), im = mul(gain, imaginary(c + at, plane, whole));
    const miss = inner(re, im, re, im), slope = mul(miss, rate);
    first = accumulate(first, miss);
    second = accumulate(second, slope);
    third = accumulate(third, mul(slope, rate));
  }
  addTo(sums, first);
  addTo(sums + 8, second);
  addTo(sums + 16, third);
}

/** For F(λ) = ‖S·c‖², sums are F, −F′/2 and F″/6. */
export function misfit(begin: i32, end: i32, sums: usize, _thread: i32, c: usize, plane: usize, kappa: usize, lambda: f64): void {
  const start = bytes(begin), middle = start + (bytes(end - begin) & ~15), l = splat(lambda);
  memory.fill(sums, 0, 24);
  misfitSpan(start, middle, true, sums, c, plane, kappa, l);
  misfitSpan(middle, bytes(end), false, sums, c, plane, kappa, l);
}

@inline function correctAt(at: usize, whole: bool, r: usize, h: usize, c: usize, plane: usize, kappa: usize, slack: v128, entries: usize, scale: v128, shift: v128, tiny: v128, less: v128): void {
  const g = larger(add(mul(scale, get(entries + at, whole)), shift), tiny), share = sub(splat(1), mul(less, g));
  const below = kappa ? mul(g, add(slack, get(kappa + at, whole))) : g, q = v128.and(div(splat(1), below), v128.gt<Real>(below, splat(0)));
  const hr = mul(q, get(h + at, whole)), hi = mul(q, imaginary(h + at, plane, whole));
  const cr = get(c + at, whole), ci = imaginary(c + at, plane, whole);
  const re = sub(mul(share, get(r + at, whole)), inner(hr, hi, cr, ci));
  putBoth(r + at, plane, whole, re, sub(mul(share, imaginary(r + at, plane, whole)), sub(mul(hr, ci), mul(hi, cr))));
}

/** r = (1 − less·G)·r − conj(h)·w/G, with w = c/(1/λ + κ). Without κ, w = c. */
export function correct(begin: i32, end: i32, _sums: usize, _thread: i32, r: usize, h: usize, c: usize, plane: usize, kappa: usize, lambda: f64, entries: usize, scale: f64, shift: f64, tiny: f64, less: f64): void {
  const slack = splat(1 / lambda), a = splat(scale), b = splat(shift), t = splat(tiny), l = splat(less), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) correctAt(at, true, r, h, c, plane, kappa, slack, entries, a, b, t, l);
  for (; at < stop; at += size()) correctAt(at, false, r, h, c, plane, kappa, slack, entries, a, b, t, l);
}
