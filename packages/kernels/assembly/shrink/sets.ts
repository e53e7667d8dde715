// Passes over values [begin, end) for balls and boxes. A bound is an array, or a constant where its offset is 0.
import { Real } from "../precision";
import { accumulate, bytes, get, larger, mul, put, size, splat, sub, total } from "../simd";
import { raise } from "../maximum";

@inline function squareAt(at: usize, whole: bool, x: usize, y: usize): v128 {
  const difference = sub(get(x + at, whole), get(y + at, whole));
  return mul(difference, difference);
}

/** sums[0] = Σ (x − y)² */
export function squaredDistance(begin: i32, end: i32, sums: usize, _thread: i32, x: usize, y: usize): void {
  const stop = bytes(end);
  let at = bytes(begin), even = f64x2.splat(0), odd = even;
  for (; at + 32 <= stop; at += 32) {
    even = accumulate(even, squareAt(at, true, x, y));
    odd = accumulate(odd, squareAt(at + 16, true, x, y));
  }
  for (; at < stop; at += size()) even = accumulate(even, squareAt(at, false, x, y));
  store<f64>(sums, total(even) + total(odd));
}

@inline function clampAt(at: usize, whole: bool, x: usize, lowers: usize, lower: v128, uppers: usize, upper: v128): v128 {
  const raised = larger(get(x + at, whole), lowers ? get(lowers + at, whole) : lower);
  return v128.pmin<Real>(raised, uppers ? get(uppers + at, whole) : upper);
}

/** out = min(max(x, lower), upper). `out` may be `x`. */
export function clamp(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, x: usize, lowers: usize, lower: f64, uppers: usize, upper: f64): void {
  const low = splat(lower), high = splat(upper), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) put(out + at, clampAt(at, true, x, lowers, low, uppers, high), true);
  for (; at < stop; at += size()) put(out + at, clampAt(at, false, x, lowers, low, uppers, high), false);
}

@inline function excessAt(at: usize, whole: bool, x: usize, lowers: usize, lower: v128, uppers: usize, upper: v128): v128 {
  const excess = v128.abs<Real>(sub(get(x + at, whole), clampAt(at, whole, x, lowers, lower, uppers, upper)));
  // The zeros that pad a tail may lie outside the box.
  return whole ? excess : v128.splat<Real>(v128.extract_lane<Real>(excess, 0));
}

/** Raises maxima[thread] to the furthest that an entry lies outside its bounds. */
export function excess(begin: i32, end: i32, _sums: usize, thread: i32, maxima: usize, x: usize, lowers: usize, lower: f64, uppers: usize, upper: f64): void {
  const low = splat(lower), high = splat(upper), stop = bytes(end);
  let at = bytes(begin), most = splat(0);
  for (; at + 16 <= stop; at += 16) most = v128.max<Real>(most, excessAt(at, true, x, lowers, low, uppers, high));
  for (; at < stop; at += size()) most = v128.max<Real>(most, excessAt(at, false, x, lowers, low, uppers, high));
  raise(maxima, thread, most);
}
