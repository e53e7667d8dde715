// Gradient, relaxation, shrinkage and multiplier in one pass over rows [begin, end).
import { Real } from "../precision";
import { accumulate, add, addLanesTo, addTo, bytes, get, mul, put, root, size, splat, sub } from "../simd";
import { channelsOf, directionsOf, edgeCounts, edgeIsFree, gridOf, lengthOf, planesOf, strideOf, weightOf, widthOf } from "./layout";
import { combined, shareOf, updatePairs } from "./pairs";

// A member of a group takes 32 bytes of a table: its weight in every lane, then where x, its neighbour and s start.
@inline function differenceOf(member: usize, at: usize, whole: bool): v128 {
  return mul(v128.load(member), sub(get(load<usize>(member, 20) + at, whole), get(load<usize>(member, 16) + at, whole)));
}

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
    for (let member = table; member < tableEnd; member += 32) {
      squares = add(squares, advance(load<usize>(member, 24) + at, whole, mul(relaxation, differenceOf(member, at, whole)), carry));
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
    for (let member = table; member < tableEnd; member += 32) {
      const s = load<usize>(member, 24) + at, old = get(s, whole), h = differenceOf(member, at, whole);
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
    moved = add(moved, combined(sub(before, share), sub(one, before), squares, mixed, changes));
    turned = add(turned, combined(sub(share, carried), carried, squares, mixed, changes));
  }
  addTo(sums, norms);
  addTo(sums + 8, coupling);
  addLanesTo(sums + 16, moved);
  addLanesTo(sums + 24, turned);
}

/** Relaxes differences that no group holds, for which v = s. Returns the sums of ‖Δv‖². */
function passThrough(member: usize, stop: usize, relaxation: v128): v128 {
  let moved = f64x2.splat(0);
  for (let at: usize = 0; at < stop; at += size()) {
    const s = load<usize>(member, 24) + at, old = get(s, false);
    const change = mul(relaxation, sub(differenceOf(member, at, false), old));
    put(s, add(old, change), false);
    moved = accumulate(moved, mul(change, change));
  }
  return moved;
}

/** Updates `count` groups from `first` on, which all lie on the same edges. */
function updateRun(first: i32, count: i32, sums: usize, table: usize, layout: usize, x: usize, s: usize, shares: usize, relaxation: v128, ratio: v128, threshold: v128, measuring: bool): void {
  const channels = channelsOf(layout), directions = directionsOf(layout), grid = gridOf(layout), planes = planesOf(layout);
  const stop = bytes(count), middle = stop & ~15, k = shares + bytes(first);
  let end = table;
  for (let direction = 0; direction < directions; direction++) {
    const stride = strideOf(layout, direction), length = lengthOf(layout, direction);
    const last = (first / stride) % length == length - 1, grouped = !last || edgeCounts(layout);
    if (!grouped && !edgeIsFree(layout)) continue;
    for (let plane = 0; plane < planes; plane++) {
      for (let channel = 0; channel < channels; channel++) {
        const here = x + bytes((plane * channels + channel) * grid + first);
        v128.store(end, splat(weightOf(layout, direction)));
        store<usize>(end, here, 16);
        store<usize>(end, last ? here - bytes((length - 1) * stride) : here + bytes(stride), 20);
        store<usize>(end, s + bytes(((plane * directions + direction) * channels + channel) * grid + first), 24);
        if (grouped) end += 32;
        else addTo(sums + 16, passThrough(end, stop, relaxation));
      }
    }
  }
  const pair = end == table + 64 && planes * channels == 1 && load<Real>(table) == 1 && load<Real>(table, 32) == 1;
  const done = pair ? middle : 0;
  if (pair) updatePairs(middle, sums, load<usize>(table, 16), load<usize>(table, 20), load<usize>(table, 52), load<usize>(table, 24), load<usize>(table, 56), k, relaxation, ratio, threshold, measuring);
  if (measuring) {
    measureSpan(done, middle, true, sums, table, end, k, relaxation, ratio, threshold);
    measureSpan(middle, stop, false, sums, table, end, k, relaxation, ratio, threshold);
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
