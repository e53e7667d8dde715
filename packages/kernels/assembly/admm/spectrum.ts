// The x-step in a basis that makes it diagonal, over coefficients [begin, end). The diagonal is G = scale·entries +
// shift, the right side is r, and the data term is ‖d·x − u‖². Imaginary parts stand `plane` bytes on, unless that is 0.
import { Real } from "../precision";
import { accumulate, add, addTo, bytes, div, get, larger, mul, put, root, size, splat, sub, total } from "../simd";

@inline function positive(a: v128): v128 { return v128.gt<Real>(a, splat(0)); }

/** At least the smallest normal number, so that zero over it is zero. */
@inline function aboveZero(a: v128): v128 { return larger(a, splat(size() == 8 ? f64.MIN_NORMAL_VALUE : f32.MIN_NORMAL_VALUE)); }

/** 1/a, and zero for a = 0: a coefficient that nothing determines is left out. */
@inline function reciprocal(a: v128): v128 { return v128.and(div(splat(1), a), positive(a)); }

@inline function divideAt(at: usize, whole: bool, r: usize, plane: usize, entries: usize, scale: v128, shift: v128, less: v128): void {
  const gain = sub(reciprocal(add(mul(scale, get(entries + at, whole)), shift)), less);
  put(r + at, mul(gain, get(r + at, whole)), whole);
  if (plane) put(r + plane + at, mul(gain, get(r + plane + at, whole)), whole);
}

/** r = r/G − less·r */
export function divide(begin: i32, end: i32, _sums: usize, _thread: i32, r: usize, plane: usize, entries: usize, scale: f64, shift: f64, less: f64): void {
  const a = splat(scale), b = splat(shift), c = splat(less), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) divideAt(at, true, r, plane, entries, a, b, c);
  for (; at < stop; at += size()) divideAt(at, false, r, plane, entries, a, b, c);
}

@inline function secularSpan(start: usize, stop: usize, whole: bool, complex: bool, sums: usize, r: usize, plane: usize, entries: usize, scale: v128, shift: v128, d: usize, u: usize, lambda: v128): void {
  let first = f64x2.splat(0), second = first, third = first;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const g = add(mul(scale, get(entries + at, whole)), shift), gain = get(d + at, whole), square = mul(gain, gain);
    // Where G is zero, r is rounding error and the data are met exactly.
    const q = div(v128.and(splat(1), positive(g)), aboveZero(add(g, mul(lambda, square))));
    const real = mul(q, sub(mul(gain, get(r + at, whole)), mul(g, get(u + at, whole))));
    let miss = mul(real, real);
    if (complex) {
      const imaginary = mul(q, sub(mul(gain, get(r + plane + at, whole)), mul(g, get(u + plane + at, whole))));
      miss = add(miss, mul(imaginary, imaginary));
    }
    const rate = mul(square, q), slope = mul(miss, rate);
    first = accumulate(first, miss);
    second = accumulate(second, slope);
    third = accumulate(third, mul(slope, rate));
  }
  addTo(sums, first);
  addTo(sums + 8, second);
  addTo(sums + 16, third);
}

/** For x = (r + λ·d·u)/(G + λ·d²) and S(λ) = ‖d·x − u‖², sums are S, −S′/2 and S″/6. */
export function secular(begin: i32, end: i32, sums: usize, _thread: i32, r: usize, plane: usize, entries: usize, scale: f64, shift: f64, d: usize, u: usize, lambda: f64): void {
  const start = bytes(begin), middle = start + (bytes(end - begin) & ~15), a = splat(scale), b = splat(shift), l = splat(lambda);
  memory.fill(sums, 0, 24);
  if (plane) secularSpan(start, middle, true, true, sums, r, plane, entries, a, b, d, u, l);
  else secularSpan(start, middle, true, false, sums, r, plane, entries, a, b, d, u, l);
  secularSpan(middle, bytes(end), false, plane != 0, sums, r, plane, entries, a, b, d, u, l);
}

/** Solves one part of one coefficient. Returns its squared misfit, unless `plain`. */
@inline function solvePart(r: usize, u: usize, whole: bool, plain: bool, counted: v128, q: v128, pull: v128, gain: v128, less: v128): v128 {
  const right = get(r, whole), datum = get(u, whole);
  const x = mul(q, add(v128.and(right, counted), mul(pull, datum))), miss = sub(mul(gain, x), datum);
  put(r, plain ? x : sub(x, mul(less, right)), whole);
  return mul(miss, miss);
}

/** With `plain`, `less` is zero and the misfit is not wanted. */
@inline function solveSpan(start: usize, stop: usize, whole: bool, plain: bool, complex: bool, sums: usize, r: usize, plane: usize, entries: usize, scale: v128, shift: v128, d: usize, u: usize, lambda: v128, less: v128): void {
  let sum = f64x2.splat(0);
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const g = add(mul(scale, get(entries + at, whole)), shift), gain = get(d + at, whole), pull = mul(lambda, gain);
    const q = div(splat(1), aboveZero(add(g, mul(pull, gain)))), counted = positive(g);
    let miss = solvePart(r + at, u + at, whole, plain, counted, q, pull, gain, less);
    if (complex) miss = add(miss, solvePart(r + plane + at, u + plane + at, whole, plain, counted, q, pull, gain, less));
    if (!plain) sum = accumulate(sum, miss);
  }
  addTo(sums, sum);
}

/** r = x − less·r for x = (r + λ·d·u)/(G + λ·d²). If `measuring`, sums[0] = ‖d·x − u‖². */
export function divideWithData(begin: i32, end: i32, sums: usize, _thread: i32, r: usize, plane: usize, entries: usize, scale: f64, shift: f64, d: usize, u: usize, lambda: f64, less: f64, measuring: i32): void {
  const start = bytes(begin), middle = start + (bytes(end - begin) & ~15);
  const a = splat(scale), b = splat(shift), l = splat(lambda), c = splat(less);
  store<f64>(sums, 0);
  if (measuring || less != 0) solveSpan(start, middle, true, false, plane != 0, sums, r, plane, entries, a, b, d, u, l, c);
  else solveSpan(start, middle, true, true, plane != 0, sums, r, plane, entries, a, b, d, u, l, c);
  solveSpan(middle, bytes(end), false, false, plane != 0, sums, r, plane, entries, a, b, d, u, l, c);
}

@inline function reduceAt(at: usize, whole: bool, d: usize, u: usize, plane: usize): void {
  const gain = root(get(d + at, whole)), inverse = reciprocal(gain);
  put(d + at, gain, whole);
  put(u + at, mul(inverse, get(u + at, whole)), whole);
  if (plane) put(u + plane + at, mul(inverse, get(u + plane + at, whole)), whole);
}

/** d = √d, and then u = u/d. */
export function reduce(begin: i32, end: i32, _sums: usize, _thread: i32, d: usize, u: usize, plane: usize): void {
  const stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) reduceAt(at, true, d, u, plane);
  for (; at < stop; at += size()) reduceAt(at, false, d, u, plane);
}

@inline function dropAt(at: usize, whole: bool, least: v128): v128 {
  const value = get(at, whole), kept = v128.and(value, v128.gt<Real>(value, least));
  put(at, kept, whole);
  return v128.abs<Real>(sub(value, kept));
}

/** Zeroes the values that are not above `least`, and sums[0] is the total size of those. */
export function dropSmall(begin: i32, end: i32, sums: usize, _thread: i32, values: usize, least: f64): void {
  const bound = splat(least), stop = bytes(end);
  let at = bytes(begin), sum = f64x2.splat(0);
  for (; at + 16 <= stop; at += 16) sum = accumulate(sum, dropAt(values + at, true, bound));
  for (; at < stop; at += size()) sum = accumulate(sum, dropAt(values + at, false, bound));
  store<f64>(sums, total(sum));
}
