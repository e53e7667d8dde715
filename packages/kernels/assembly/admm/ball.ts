// A ball around some entries of v, over entries [begin, end). y holds the centre, and NaN where nothing is observed.
// With e = s − y where observed and zero elsewhere, the projection is v = s − share·e for one number `share`.
import { Real } from "../precision";
import { accumulate, add, addTo, bytes, get, mul, put, size, splat, sub } from "../simd";

@inline function observed(value: v128, center: v128): v128 { return v128.and(value, v128.eq<Real>(center, center)); }

@inline function ballSpan(start: usize, stop: usize, whole: bool, measuring: bool, sums: usize, s: usize, y: usize, h: usize, relaxation: v128, carry: v128, share: v128): void {
  const zero = f64x2.splat(0);
  let excess = zero, mixed = zero, inner = zero, outer = zero, apart = zero, along = zero, misfit = zero, extent = zero;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const old = get(s + at, whole), center = get(y + at, whole), image = get(h + at, whole);
    const change = add(mul(relaxation, sub(image, old)), mul(carry, observed(sub(old, center), center)));
    const next = add(old, change), e = observed(sub(next, center), center);
    put(s + at, next, whole);
    excess = accumulate(excess, mul(e, e));
    if (!measuring) continue;
    const seen = observed(change, center), unseen = sub(change, seen);
    const a = add(sub(image, next), mul(share, e)), miss = observed(sub(image, center), center);
    mixed = accumulate(mixed, mul(e, seen));
    inner = accumulate(inner, mul(seen, seen));
    outer = accumulate(outer, mul(unseen, unseen));
    apart = accumulate(apart, mul(a, a));
    along = accumulate(along, mul(a, e));
    misfit = accumulate(misfit, mul(miss, miss));
    extent = accumulate(extent, mul(image, image));
  }
  addTo(sums, excess);
  if (!measuring) return;
  addTo(sums + 8, mixed);
  addTo(sums + 16, inner);
  addTo(sums + 24, outer);
  addTo(sums + 32, apart);
  addTo(sums + 40, along);
  addTo(sums + 48, misfit);
  addTo(sums + 56, extent);
}

/**
 * s += δ = relaxation·(h − s) + carry·e, and sums[0] = ‖e‖² for the new s. If `measuring`, with a = h − s + share·e,
 * the others are ⟨e, δ⟩, ‖δ‖² where observed, ‖δ‖² elsewhere, ‖a‖², ⟨a, e⟩, ‖h − y‖² where observed, and ‖h‖².
 */
export function relaxBall(begin: i32, end: i32, sums: usize, _thread: i32, s: usize, y: usize, h: usize, relaxation: f64, carry: f64, share: f64, measuring: i32): void {
  const start = bytes(begin), middle = start + (bytes(end - begin) & ~15);
  const a = splat(relaxation), b = splat(carry), c = splat(share);
  memory.fill(sums, 0, 64);
  if (measuring) ballSpan(start, middle, true, true, sums, s, y, h, a, b, c);
  else ballSpan(start, middle, true, false, sums, s, y, h, a, b, c);
  ballSpan(middle, bytes(end), false, true, sums, s, y, h, a, b, c);
}

@inline function mixAt(at: usize, whole: bool, out: usize, a: v128, base: usize, b: v128, s: usize, y: usize): void {
  const center = get(y + at, whole);
  put(out + at, add(mul(a, get(base + at, whole)), mul(b, observed(sub(get(s + at, whole), center), center))), whole);
}

/** out = a·base + b·e */
export function addExcess(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, a: f64, base: usize, b: f64, s: usize, y: usize): void {
  const va = splat(a), vb = splat(b), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) mixAt(at, true, out, va, base, vb, s, y);
  for (; at < stop; at += size()) mixAt(at, false, out, va, base, vb, s, y);
}

@inline function compareSpan(start: usize, stop: usize, whole: bool, sums: usize, h: usize, y: usize, masking: bool): void {
  let misfit = f64x2.splat(0), along = misfit;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const marked = get(y + at, whole), image = observed(get(h + at, whole), marked), center = observed(marked, marked);
    const miss = sub(image, center);
    misfit = accumulate(misfit, mul(miss, miss));
    along = accumulate(along, mul(image, center));
    if (masking) put(h + at, image, whole);
  }
  addTo(sums, misfit);
  addTo(sums + 8, along);
}

/** Sums are ‖h − y‖² and ⟨h, y⟩ where observed. If `masking`, h becomes zero elsewhere. */
export function compareObserved(begin: i32, end: i32, sums: usize, _thread: i32, h: usize, y: usize, masking: i32): void {
  const start = bytes(begin), middle = start + (bytes(end - begin) & ~15);
  memory.fill(sums, 0, 16);
  compareSpan(start, middle, true, sums, h, y, masking != 0);
  compareSpan(middle, bytes(end), false, sums, h, y, masking != 0);
}
