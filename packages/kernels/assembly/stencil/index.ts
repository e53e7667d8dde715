// A shrinkage of groups after a stencil R, over rows [begin, end) of a grid. Each group has one entry in every slice of
// s, of which a mask m of zeros and ones says whether it counts. With k the share removed, v = (1 − k·m)·s.
//
// `taps` lists where the taps of each slice of a result begin, and then where they end. `masks` has the address of the
// row of m for each row of each slice.
import { accumulate, add, addTo, bytes, get, larger, mul, put, root, size, splat, sub } from "../simd";
import { shareOf } from "../variation/pairs";

/** A tap is its weight, the slice that it reads, its shift along the rows, and the address of the row read for each row. */
const TAP: usize = 24;

@inline function entry(table: usize, index: i32): usize { return load<u32>(table + (<usize>index << 2)); }

@inline function tapAt(at: usize, whole: bool, masked: bool, out: usize, x: usize, k: usize, m: usize, slope: v128, offset: v128): void {
  const factor = masked ? add(offset, mul(slope, mul(get(k + at, whole), get(m + at, whole)))) : offset;
  put(out + at, add(get(out + at, whole), mul(factor, get(x + at, whole))), whole);
}

@inline function tapSpan(stop: usize, masked: bool, out: usize, x: usize, k: usize, m: usize, slope: v128, offset: v128): void {
  let at: usize = 0;
  for (; at + 32 <= stop; at += 32) {
    tapAt(at, true, masked, out, x, k, m, slope, offset);
    tapAt(at + 16, true, masked, out, x, k, m, slope, offset);
  }
  for (; at < stop; at += size()) tapAt(at, false, masked, out, x, k, m, slope, offset);
}

/** Adds one row of one slice of the stencil's result to `out`. It reads x, or if `masked`, (slope·k·m + offset)·x. */
@inline function addRow(masked: bool, out: usize, taps: usize, slice: i32, row: i32, rows: i32, span: usize, x: usize, k: usize, masks: usize, slope: f64, offset: f64): void {
  for (let tap = entry(taps, slice), last = entry(taps, slice + 1); tap < last; tap += TAP) {
    const weight = load<f64>(tap), shift = bytes(load<i32>(tap, 12)), near = <i32>entry(load<u32>(tap, 16), row);
    const line = load<i32>(tap, 8) * rows + near, from = x + span * line, share = k + span * near;
    const m = masked ? entry(masks, line) : 0, a = splat(weight * slope), b = splat(weight * offset);
    tapSpan(span - shift, masked, out, from + shift, share + shift, m + shift, a, b);
    tapSpan(shift, masked, out + span - shift, from, share, m, a, b);
  }
}

/** out = R((slope·k·m + offset)·s), or out += that, for a stencil R whose result has so many slices. */
export function pull(begin: i32, end: i32, _sums: usize, _thread: i32, taps: usize, slices: i32, rows: i32, width: i32, masks: usize, out: usize, s: usize, k: usize, slope: f64, offset: f64, adding: i32): void {
  const span = bytes(width);
  for (let row = begin; row < end; row++) {
    for (let slice = 0; slice < slices; slice++) {
      const line = out + span * (slice * rows + row);
      if (!adding) memory.fill(line, 0, span);
      addRow(true, line, taps, slice, row, rows, span, s, k, masks, slope, offset);
    }
  }
}

/** A row of work has four parts: h for one slice, the sums of squares of s and of h, and of their products. */
@inline function advanceSpan(start: usize, stop: usize, whole: bool, measuring: bool, work: usize, span: usize, old: usize, s: usize, k: usize, m: usize, free: v128, relaxation: v128, ratio: v128): void {
  const base = sub(splat(1), relaxation), slope = sub(ratio, base);
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const mask = get(m + at, whole), before = get(s + at, whole), h = mul(get(work + at, whole), larger(mask, free));
    const next = add(mul(relaxation, h), mul(before, add(base, mul(slope, mul(get(k + at, whole), mask)))));
    const counted = mul(mask, next), squares = work + span + at, images = squares + span, along = images + span;
    put(s + at, next, whole);
    put(squares, add(get(squares, whole), mul(counted, next)), whole);
    if (!measuring) continue;
    put(old + at, before, whole);
    put(images, add(get(images, whole), mul(mask, mul(h, h))), whole);
    put(along, add(get(along, whole), mul(counted, h)), whole);
  }
}

/** Leaves the new shares in place of the squares of s. */
@inline function shareSpan(start: usize, stop: usize, whole: bool, measuring: bool, sums: usize, squares: usize, span: usize, threshold: v128): void {
  let norms = f64x2.splat(0), coupling = norms;
  for (let at = squares + start; at < squares + stop; at += whole ? 16 : size()) {
    const share = shareOf(get(at, whole), threshold);
    put(at, share, whole);
    if (!measuring) continue;
    norms = accumulate(norms, root(get(at + span, whole)));
    coupling = accumulate(coupling, mul(share, get(at + 2 * span, whole)));
  }
  addTo(sums, norms);
  addTo(sums + 8, coupling);
}

@inline function motionSpan(start: usize, stop: usize, whole: bool, sums: usize, old: usize, s: usize, k: usize, shares: usize, m: usize, ratio: v128): void {
  let moved = f64x2.splat(0), turned = moved;
  for (let at = start; at < stop; at += whole ? 16 : size()) {
    const mask = get(m + at, whole), before = get(old + at, whole), next = get(s + at, whole);
    const was = mul(mul(get(k + at, whole), mask), before), now = mul(mul(get(shares + at, whole), mask), next);
    const step = sub(sub(next, now), sub(before, was)), turn = sub(now, mul(ratio, was));
    moved = accumulate(moved, mul(step, step));
    turned = accumulate(turned, mul(turn, turn));
  }
  addTo(sums + 16, moved);
  addTo(sums + 24, turned);
}

/**
 * s = v + relaxation·(h − v) + ratio·(s − v) and k = min(1, threshold/‖group of s‖), with threshold > 0. h is Rx, and zero
 * outside the mask unless `free`. If `measuring`, with d = s − v, sums are Σ‖group of h‖, ⟨d, h⟩, ‖Δv‖² and ‖Δd‖².
 */
export function update(begin: i32, end: i32, sums: usize, thread: i32, taps: usize, slices: i32, rows: i32, width: i32, masks: usize, free: i32, room: usize, roomBytes: usize, x: usize, s: usize, k: usize, relaxation: f64, ratio: f64, threshold: f64, measuring: i32): void {
  const span = bytes(width), middle = span & ~15, work = room + <usize>thread * roomBytes, shares = work + span, olds = work + 4 * span;
  const outside = splat(free), a = splat(relaxation), b = splat(ratio), t = splat(threshold), measured = measuring != 0;
  memory.fill(sums, 0, 32);
  for (let row = begin; row < end; row++) {
    const own = k + span * row;
    memory.fill(shares, 0, measured ? 3 * span : span);
    for (let slice = 0; slice < slices; slice++) {
      const line = slice * rows + row, state = s + span * line, m = entry(masks, line), old = olds + span * slice;
      memory.fill(work, 0, span);
      addRow(false, work, taps, slice, row, rows, span, x, 0, 0, 0, 1);
      if (measured) advanceSpan(0, middle, true, true, work, span, old, state, own, m, outside, a, b);
      else advanceSpan(0, middle, true, false, work, span, old, state, own, m, outside, a, b);
      advanceSpan(middle, span, false, measured, work, span, old, state, own, m, outside, a, b);
    }
    shareSpan(0, middle, true, measured, sums, shares, span, t);
    shareSpan(middle, span, false, measured, sums, shares, span, t);
    for (let slice = 0; measured && slice < slices; slice++) {
      const line = slice * rows + row, state = s + span * line, m = entry(masks, line), old = olds + span * slice;
      motionSpan(0, middle, true, sums, old, state, own, shares, m, b);
      motionSpan(middle, span, false, sums, old, state, own, shares, m, b);
    }
    memory.copy(own, shares, span);
  }
}
