// Vector arithmetic in the module's precision. Families share one memory, so no kernel may keep static data.
import { Real } from "./precision";

/** Bytes in one value. */
@inline export function size(): usize { return sizeof<Real>(); }
/** Values in one vector. */
@inline export function lanes(): i32 { return 16 / sizeof<Real>(); }
/** Bytes in `count` values. */
@inline export function bytes(count: i32): usize { return <usize>count * sizeof<Real>(); }

@inline export function splat(value: f64): v128 { return v128.splat<Real>(<Real>value); }
@inline export function add(a: v128, b: v128): v128 { return v128.add<Real>(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return v128.sub<Real>(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return v128.mul<Real>(a, b); }
@inline export function div(a: v128, b: v128): v128 { return v128.div<Real>(a, b); }
@inline export function neg(a: v128): v128 { return v128.neg<Real>(a); }
@inline export function root(a: v128): v128 { return v128.sqrt<Real>(a); }
/** The larger value, or `a` if either is NaN. One instruction, unlike the IEEE maximum. */
@inline export function larger(a: v128, b: v128): v128 { return v128.pmax<Real>(a, b); }

/** Adds the lanes of `a` to a pair of float64 sums. */
@inline export function accumulate(sums: v128, a: v128): v128 {
  if (sizeof<Real>() == 8) return f64x2.add(sums, a);
  const high = v128.shuffle<f32>(a, a, 2, 3, 2, 3);
  return f64x2.add(sums, f64x2.add(f64x2.promote_low_f32x4(a), f64x2.promote_low_f32x4(high)));
}

/** The total of a pair of float64 sums. */
@inline export function total(sums: v128): f64 {
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

/** Adds the total of a pair of float64 sums to the float64 at `slot`. */
@inline export function addTo(slot: usize, sums: v128): void { store<f64>(slot, load<f64>(slot) + total(sums)); }

/** The last lane of `before`, and then all but the last of `a`. */
@inline export function shifted(before: v128, a: v128): v128 {
  return sizeof<Real>() == 8 ? v128.shuffle<f64>(before, a, 1, 2) : v128.shuffle<f32>(before, a, 3, 4, 5, 6);
}

/**
 * Loads a whole vector, or one value with zeros in the other lanes. With `whole` a constant, one inlined body
 * serves a loop and its tail.
 */
@inline export function get(at: usize, whole: bool): v128 {
  if (whole) return v128.load(at);
  return sizeof<Real>() == 8 ? v128.load64_zero(at) : v128.load32_zero(at);
}

/** Stores a whole vector, or its first lane. */
@inline export function put(at: usize, value: v128, whole: bool): void {
  if (whole) v128.store(at, value);
  else store<Real>(at, v128.extract_lane<Real>(value, 0));
}
