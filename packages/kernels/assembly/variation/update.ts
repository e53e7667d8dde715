// Gradient, relaxation, shrinkage and multiplier in one pass over rows [begin, end).
import { Real } from "../precision";
import { accumulate, add, addTo, bytes, get, mul, put, root, size, splat, sub } from "../simd";
import { edgeIsFree, widthOf } from "./layout";
import { differenceOf, endOf, hereOf, listMembers, MEMBER, neighbourOf, stateOf } from "./members";
import { combined, shareOf, updatePairs } from "./pairs";

/** Moves one member's s, and returns its square. */
@inline function advance(s: usize, whole: bool, step: v128, carry: v128): v128 {
  const next = add(step, mul(carry, get(s, whole)));
  put(s, next, whole);
  return mul(next, next);
}

@inline function shrinkSpan(start: usize, stop: usize, whole: bool, table: usize, tableEnd: usize, k: usize, relaxation: v128, ratio: v128, threshold: v128): void {
  const base = sub(splat(1), relaxation), slope = sub(ratio, base);
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const carry = add(base, mul(slope, get(k + at, whole)));
    let squares = splat(0);
    for (let member = table; member < tableEnd; member += MEMBER) {
      squares = add(squares, advance(stateOf(member) + at, whole, mul(relaxation, differenceOf(member, at, whole)), carry));
    }
    put(k + at, shareOf(squares, threshold), whole);
  }
}

@inline function measureSpan(start: usize, stop: usize, whole: bool, sums: usize, table: usize, tableEnd: usize, k: usize, relaxation: v128, ratio: v128, threshold: v128): void {
  const one = splat(1), base = sub(one, relaxation), slope = sub(ratio, base), zero = splat(0);
  let norms = zero, coupling = zero, moved = zero, turned = zero;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const before = get(k + at, whole), carry = add(base, mul(slope, before));
    let images = zero, along = zero, squares = zero, mixed = zero, changes = zero;
    for (let member = table; member < tableEnd; member += MEMBER) {
      const s = stateOf(member) + at, old = get(s, whole), h = differenceOf(member, at, whole);
      const next = add(mul(relaxation, h), mul(carry, old)), change = sub(next, old);
      put(s, next, whole);
      images = add(images, mul(h, h));
      along = add(along, mul(next, h));
      squares = add(squares, mul(next, next));
      mixed = add(mixed, mul(next, change));
      changes = add(changes, mul(change, change));
    }
    const share = shareOf(squares, threshold), carried = mul(ratio, before);
    put(k + at, share, whole);
    norms = accumulate(norms, root(images));
    coupling = accumulate(coupling, mul(share, along));
    moved = accumulate(moved, combined(sub(before, share), sub(one, before), squares, mixed, changes));
    turned = accumulate(turned, combined(sub(share, carried), carried, squares, mixed, changes));
  }
  addTo(sums, norms);
  addTo(sums + 8, coupling);
  addTo(sums + 16, moved);
  addTo(sums + 24, turned);
}

/** Relaxes differences that no group holds, for which v = s. Returns the sums of ‖Δv‖². */
function passThrough(member: usize, stop: usize, relaxation: v128): v128 {
  let moved = f64x2.splat(0);
  for (let at: usize = 0; at < stop; at += size()) {
    const s = stateOf(member) + at, old = get(s, false);
    const change = mul(relaxation, sub(differenceOf(member, at, false), old));
    put(s, add(old, change), false);
    moved = accumulate(moved, mul(change, change));
  }
  return moved;
}

/** Updates `count` groups from `first` on, which all lie on the same edges. */
function updateRun(first: i32, count: i32, sums: usize, table: usize, layout: usize, x: usize, s: usize, shares: usize, relaxation: v128, ratio: v128, threshold: v128, measuring: bool): void {
  const stop = bytes(count), middle = stop & ~15, k = shares + bytes(first), second = table + MEMBER;
  const end = listMembers(first, table, layout, x, s);
  if (edgeIsFree(layout)) {
    for (let member = end; member < endOf(table, layout); member += MEMBER) addTo(sums + 16, passThrough(member, stop, relaxation));
  }
  const pair = middle > 0 && end == second + MEMBER && hereOf(table) == hereOf(second) && load<Real>(table) == 1 && load<Real>(second) == 1;
  const done = pair ? middle : 0;
  if (pair) updatePairs(middle, sums, hereOf(table), neighbourOf(table), neighbourOf(second), stateOf(table), stateOf(second), k, relaxation, ratio, threshold, measuring);
  if (measuring) {
    if (done < middle) measureSpan(done, middle, true, sums, table, end, k, relaxation, ratio, threshold);
    if (middle < stop) measureSpan(middle, stop, false, sums, table, end, k, relaxation, ratio, threshold);
  } else {
    shrinkSpan(done, middle, true, table, end, k, relaxation, ratio, threshold);
    shrinkSpan(middle, stop, false, table, end, k, relaxation, ratio, threshold);
  }
}

/**
 * s = v + relaxation·(h − v) + ratio·(s − v) for h = ∇x, and k = min(1, threshold/‖group of s‖), with threshold > 0.
 * If `measuring`, with d = s − v, sums are Σ‖group of h‖, ⟨d, h⟩, ‖Δv‖² and ‖Δd‖².
 */
export function update(begin: i32, end: i32, sums: usize, thread: i32, layout: usize, tables: usize, tableBytes: usize, x: usize, s: usize, k: usize, relaxation: f64, ratio: f64, threshold: f64, measuring: i32): void {
  const width = widthOf(layout), table = tables + <usize>thread * tableBytes;
  const a = splat(relaxation), b = splat(ratio), t = splat(threshold);
  memory.fill(sums, 0, 32);
  for (let first = begin * width; first < end * width; first += width) {
    updateRun(first, width - 1, sums, table, layout, x, s, k, a, b, t, measuring != 0);
    updateRun(first + width - 1, 1, sums, table, layout, x, s, k, a, b, t, measuring != 0);
  }
}
