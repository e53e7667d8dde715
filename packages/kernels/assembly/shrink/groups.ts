// Passes over groups [begin, end). A group has `members` values, `stride` bytes apart.
// `weights` holds one value for each group, or is 0 for weights of one.
import { Real } from "../precision";
import { accumulate, add, bytes, div, get, larger, mul, neg, put, root, size, splat, sub, total } from "../simd";
import { raise } from "../maximum";

@inline function weightAt(at: usize, whole: bool, weights: usize): v128 {
  return weights ? get(weights + at, whole) : splat(1);
}

@inline function normAt(first: usize, whole: bool, members: i32, stride: usize): v128 {
  const value = get(first, whole);
  if (members == 1) return v128.abs<Real>(value);
  let squares = mul(value, value);
  for (let member = 1, at = first + stride; member < members; member++, at += stride) {
    const next = get(at, whole);
    squares = add(squares, mul(next, next));
  }
  return root(squares);
}

@inline function shrinkAt(at: usize, whole: bool, out: usize, x: usize, members: i32, stride: usize, threshold: v128): void {
  if (members == 1) {
    const value = get(x + at, whole);
    put(out + at, sub(value, v128.pmin<Real>(larger(value, neg(threshold)), threshold)), whole);
    return;
  }
  const norm = normAt(x + at, whole, members, stride);
  const factor = v128.and(div(sub(norm, threshold), norm), v128.gt<Real>(norm, threshold));
  for (let member = 0, next = at; member < members; member++, next += stride) {
    put(out + next, mul(factor, get(x + next, whole)), whole);
  }
}

/** out = x·max(0, 1 − threshold·weight/‖group‖). `out` may be `x`. */
export function groupShrink(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, x: usize, members: i32, stride: usize, weights: usize, threshold: f64): void {
  const t = splat(threshold), stop = bytes(end);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) shrinkAt(at, true, out, x, members, stride, mul(t, weightAt(at, true, weights)));
  for (; at < stop; at += size()) shrinkAt(at, false, out, x, members, stride, mul(t, weightAt(at, false, weights)));
}

/** sums[0] = Σ weight·‖group‖ */
export function groupSum(begin: i32, end: i32, sums: usize, _thread: i32, x: usize, members: i32, stride: usize, weights: usize): void {
  const stop = bytes(end);
  let at = bytes(begin), sum = f64x2.splat(0);
  for (; at + 16 <= stop; at += 16) sum = accumulate(sum, mul(weightAt(at, true, weights), normAt(x + at, true, members, stride)));
  for (; at < stop; at += size()) sum = accumulate(sum, mul(weightAt(at, false, weights), normAt(x + at, false, members, stride)));
  store<f64>(sums, total(sum));
}

@inline function ratioAt(at: usize, whole: bool, x: usize, members: i32, stride: usize, weights: usize): v128 {
  const norm = normAt(x + at, whole, members, stride);
  return weights ? v128.and(div(norm, get(weights + at, whole)), v128.ne<Real>(norm, splat(0))) : norm;
}

/** Raises maxima[thread] to max ‖group‖/weight, in which a zero group counts as zero whatever its weight. */
export function groupMaximum(begin: i32, end: i32, _sums: usize, thread: i32, maxima: usize, x: usize, members: i32, stride: usize, weights: usize): void {
  const stop = bytes(end);
  let at = bytes(begin), most = splat(0), unordered = most;
  for (; at + 16 <= stop; at += 16) {
    const ratio = ratioAt(at, true, x, members, stride, weights);
    most = larger(most, ratio);
    // The IEEE maximum would pass a NaN on by itself, but it is a chain of eight instructions.
    unordered = v128.or(unordered, v128.ne<Real>(ratio, ratio));
  }
  for (; at < stop; at += size()) most = v128.max<Real>(most, ratioAt(at, false, x, members, stride, weights));
  raise(maxima, thread, v128.or(most, unordered));
}
