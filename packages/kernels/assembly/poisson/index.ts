// Passes over values [begin, end) for counts y with means m = x + background. They compute in float64 in either
// precision, since a deviance is a small difference of large terms.
import { Real } from "../precision";
import { bytes, size, total } from "../simd";

/** Two values as float64, or one and a zero. */
@inline function pair(at: usize, whole: bool): v128 {
  if (sizeof<Real>() == 8) return whole ? v128.load(at) : v128.load64_zero(at);
  return f64x2.promote_low_f32x4(whole ? v128.load64_zero(at) : v128.load32_zero(at));
}

@inline function putPair(at: usize, value: v128, whole: bool): void {
  store<Real>(at, <Real>f64x2.extract_lane(value, 0));
  if (whole) store<Real>(at + size(), <Real>f64x2.extract_lane(value, 1));
}

@inline function horner(rest: v128, z: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(rest, z), f64x2.splat(coefficient));
}

/** log(a/b) = k·log 2 + 2 atanh z, for a, b > 0, with z = (a − 2ᵏb)/(a + 2ᵏb) and k such that |z| ≤ 0.2. */
@inline function logRatio(a: v128, b: v128): v128 {
  const k = i64x2.shr_s(i64x2.add(i64x2.sub(a, b), i64x2.splat(<i64>1 << 51)), 52);
  const near = i64x2.add(b, i64x2.shl(k, 52));
  const z = f64x2.div(f64x2.sub(a, near), f64x2.add(a, near)), z2 = f64x2.mul(z, z), z4 = f64x2.mul(z2, z2);
  const even = horner(horner(horner(horner(horner(f64x2.splat(2.0 / 21), z4, 2.0 / 17), z4, 2.0 / 13), z4, 2.0 / 9), z4, 2.0 / 5), z4, 2);
  const odd = horner(horner(horner(horner(f64x2.splat(2.0 / 19), z4, 2.0 / 15), z4, 2.0 / 11), z4, 2.0 / 7), z4, 2.0 / 3);
  // Adding k to the bits of 1.5·2⁵² converts it to float64.
  const bias = f64x2.splat(6755399441055744), power = f64x2.sub(i64x2.add(bias, k), bias);
  return f64x2.add(f64x2.mul(power, f64x2.splat(0.6931471805599453)), f64x2.mul(z, f64x2.add(even, f64x2.mul(z2, odd))));
}

/** m − y + y·log(y/m). Where y = 0 it is |m|; otherwise it is infinite for m ≤ 0. */
@inline function divergence(m: v128, y: v128): v128 {
  const zero = f64x2.splat(0), value = f64x2.add(f64x2.sub(m, y), f64x2.mul(y, logRatio(y, m)));
  return v128.bitselect(f64x2.abs(m), v128.bitselect(f64x2.splat(Infinity), value, f64x2.le(m, zero)), f64x2.eq(y, zero));
}

/** The root m ≥ 0 of m² − (s − t)·m − t·y, in the form that does not cancel. */
@inline function meanAt(s: v128, y: v128, t: v128): v128 {
  const half = f64x2.mul(f64x2.sub(s, t), f64x2.splat(0.5)), product = f64x2.mul(t, y);
  const large = f64x2.add(f64x2.abs(half), f64x2.sqrt(f64x2.add(f64x2.mul(half, half), product)));
  return v128.bitselect(f64x2.div(product, large), large, f64x2.lt(half, f64x2.splat(0)));
}

/** sums[0] = Σ divergence */
export function poissonDivergence(begin: i32, end: i32, sums: usize, _thread: i32, x: usize, counts: usize, background: usize): void {
  let sum = f64x2.splat(0);
  for (let i = begin; i < end; i += 2) {
    const at = bytes(i), whole = i + 1 < end;
    sum = f64x2.add(sum, divergence(f64x2.add(pair(x + at, whole), pair(background + at, whole)), pair(counts + at, whole)));
  }
  store<f64>(sums, total(sum));
}

/**
 * out = argmin_v step·divergence(v) + ½‖v − x‖².
 * If `measured`, sums[0] is the divergence of `out`, and sums[1] = Σ (m − y)²/(m² + step·y), how fast it falls with the step.
 */
export function poissonShrink(begin: i32, end: i32, sums: usize, _thread: i32, out: usize, x: usize, counts: usize, background: usize, step: f64, measured: i32): void {
  const t = f64x2.splat(step), zero = f64x2.splat(0);
  let sum = zero, slope = zero;
  for (let i = begin; i < end; i += 2) {
    const at = bytes(i), whole = i + 1 < end, y = pair(counts + at, whole), b = pair(background + at, whole);
    const m = meanAt(f64x2.add(pair(x + at, whole), b), y, t);
    putPair(out + at, f64x2.sub(m, b), whole);
    if (!measured) continue;
    const gap = f64x2.sub(m, y), rate = f64x2.div(f64x2.mul(gap, gap), f64x2.add(f64x2.mul(m, m), f64x2.mul(t, y)));
    sum = f64x2.add(sum, divergence(m, y));
    slope = f64x2.add(slope, v128.and(rate, f64x2.gt(m, zero)));
  }
  store<f64>(sums, total(sum));
  store<f64>(sums, total(slope), 8);
}
