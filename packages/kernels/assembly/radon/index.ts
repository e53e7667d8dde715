// The steps of the Radon transform; src/radon/layout.ts describes the method and makes the tables.
import { Real } from "../precision";
import { add, bytes, lanes, size, splat } from "../simd";

@inline function word(table: usize, index: i32): i32 { return load<i32>(table + 4 * <usize>index); }

/**
 * Item i runs the jobs in words starts[i] to starts[i + 1] of `jobs`. A job adds runs of `from` onto one run of `to`.
 * Its words are the target's offset, the length, the number of sources and their offsets. Offsets and lengths are in
 * values, and lengths are rounded up to 128 bytes.
 */
export function addRuns(begin: i32, end: i32, _sums: usize, _thread: i32, starts: usize, jobs: usize, from: usize, to: usize): void {
  const last = word(starts, end);
  for (let job = word(starts, begin); job < last;) {
    const target = to + bytes(word(jobs, job)), length = bytes(word(jobs, job + 1)), next = job + 3 + word(jobs, job + 2);
    for (let at: usize = 0; at < length; at += 128) {
      const p = target + at, base = from + at;
      let a = v128.load(p), b = v128.load(p, 16), c = v128.load(p, 32), d = v128.load(p, 48);
      let e = v128.load(p, 64), f = v128.load(p, 80), g = v128.load(p, 96), h = v128.load(p, 112);
      for (let source = job + 3; source < next; source++) {
        const q = base + bytes(word(jobs, source));
        a = add(a, v128.load(q)); b = add(b, v128.load(q, 16)); c = add(c, v128.load(q, 32)); d = add(d, v128.load(q, 48));
        e = add(e, v128.load(q, 64)); f = add(f, v128.load(q, 80)); g = add(g, v128.load(q, 96)); h = add(h, v128.load(q, 112));
      }
      v128.store(p, a); v128.store(p, b, 16); v128.store(p, c, 32); v128.store(p, d, 48);
      v128.store(p, e, 64); v128.store(p, f, 80); v128.store(p, g, 96); v128.store(p, h, 112);
    }
    job = next;
  }
}

/** A vector of values that stand `step` bytes apart. */
@inline function strided(at: usize, step: usize): v128 {
  if (size() == 8) return v128.load64_lane(at + step, v128.load64_zero(at), 1);
  const half = v128.load32_lane(at + step, v128.load32_zero(at), 1);
  return v128.load32_lane(at + 3 * step, v128.load32_lane(at + 2 * step, half, 2), 3);
}

/** to[i·toRow + j] += from[i·fromRow + j·fromStep] for j < width. Items are the i. */
export function addStrided(begin: i32, end: i32, _sums: usize, _thread: i32, width: i32, from: usize, fromRow: i32, fromStep: i32, to: usize, toRow: i32): void {
  const step = bytes(fromStep), span = fromStep == 1 ? width : 32;
  for (let first = 0; first < width; first += span) {
    for (let i = begin; i < end; i++) {
      let p = from + bytes(i * fromRow + first * fromStep), q = to + bytes(i * toRow + first);
      const stop = q + bytes(min(span, width - first));
      for (; q + 16 <= stop; p += step * <usize>lanes(), q += 16) v128.store(q, add(v128.load(q), fromStep == 1 ? v128.load(p) : strided(p, step)));
      for (; q < stop; p += step, q += size()) store<Real>(q, load<Real>(q) + load<Real>(p));
    }
  }
}

/** Both must equal those in src/radon/layout.ts. */
const PHASES: i32 = 8;
const SUM_ROWS: i32 = 3 * PHASES + 2;
/** Zeros before the sums of a profile's first pixel, under a detector that begins before it. */
const LEAD: i32 = 2;

/** Running sums of `count` vectors that stand `step` bytes apart, which may be negative. */
@inline function running(to: usize, from: usize, step: usize, count: i32, adding: bool): void {
  let sum = splat(0);
  for (let k = 0; k < count; k++, to += step, from += step) {
    sum = add(sum, v128.load(from));
    v128.store(to, adding ? add(v128.load(to), sum) : sum);
  }
}

/** Adds a share of one sum to a detector's value, or of that value to the sum. */
@inline function exchange(at: usize, weight: f64, value: f64, back: bool): f64 {
  if (!back) return value + weight * <f64>load<Real>(at);
  store<Real>(at, load<Real>(at) + <Real>(weight * value));
  return value;
}

/** The same for the sum at a place between two rows. */
@inline function exchangeAt(rows: usize, row: usize, place: f64, value: f64, back: bool): f64 {
  const cell = <i32>place, share = place - <f64>cell, at = rows + row * <usize>(cell & (PHASES - 1)) + bytes(<u32>cell / <u32>PHASES);
  return exchange(at + row, share, exchange(at, 1 - share, value, back), back);
}

/**
 * Items are views, each with four words of 64 bits: its row in the sinogram, the number of places in its profile, and
 * the lower edge of detector 0 and the signed width of a detector, in places. The pixels at place f cover the cells f to
 * f + PHASES, and a detector takes the cells between its edges.
 *
 * With the cells in groups of PHASES, that is the tail of one group, perhaps a whole one, and the head of the next. The
 * sums of all heads and tails are made by vectors, in a thread's `room`. Nothing is subtracted, so no weight is negative.
 */
@inline function bin(begin: i32, end: i32, room: usize, views: usize, profiles: usize, pitch: i32, sinogram: usize, detectors: i32, back: bool): void {
  const row = bytes(pitch), last = row * <usize>(PHASES - 1), up = 0 - row;
  const heads = room, tails = heads + last + 2 * row, cells = tails + last + 2 * row;
  for (let i = begin; i < end; i++) {
    const view = views + 32 * <usize>i, profile = profiles + bytes(i * PHASES * pitch);
    const values = sinogram + bytes(<i32>load<f64>(view) * detectors), places = <i32>load<f64>(view, 8);
    const origin = load<f64>(view, 16) + <f64>(LEAD * PHASES), step = load<f64>(view, 24), stop = bytes(places / PHASES + 2);
    memory.fill(room, 0, row * <usize>SUM_ROWS);
    for (let at: usize = 0, to = bytes(LEAD); !back && at < stop; at += 16, to += 16) {
      running(cells + to, profile + at, row, PHASES, false);
      running(cells + last - row + to, profile + last + at - size(), up, PHASES - 1, true);
      running(heads + row + to, cells + to, row, PHASES, false);
      running(tails + last + to, cells + last + to, up, PHASES, false);
    }
    for (let d = 0; d < detectors; d++) {
      const low = origin + <f64>d * step, high = low + abs(step);
      let value: f64 = back ? <f64>load<Real>(values + bytes(d)) / <f64>PHASES : 0;
      if (high > <f64>(LEAD * PHASES) && low < <f64>(places + (LEAD + 1) * PHASES)) {
        const next = <i32>low / PHASES + 1;
        value = exchangeAt(heads, row, high, exchangeAt(tails, row, low, value, back), back);
        if (<i32>high / PHASES > next) value = exchange(tails + bytes(next), 1, value, back);
      }
      if (!back) store<Real>(values + bytes(d), <Real>(value / <f64>PHASES));
    }
    for (let to = bytes(LEAD); back && to < stop + bytes(LEAD); to += 16) {
      running(cells + to, tails + to, row, PHASES, false);
      running(cells + last + to, heads + last + row + to, up, PHASES, true);
    }
    for (let at: usize = 0, from = bytes(LEAD); back && at < stop; at += 16, from += 16) {
      running(profile + last + at, cells + last + from, up, PHASES, false);
      running(profile + row + at, cells + from + size(), row, PHASES - 1, true);
    }
  }
}

/** Fills rows of the sinogram from profiles. */
export function toDetectors(begin: i32, end: i32, _sums: usize, thread: i32, room: usize, stride: usize, views: usize, profiles: usize, pitch: i32, sinogram: usize, detectors: i32): void {
  bin(begin, end, room + <usize>thread * stride, views, profiles, pitch, sinogram, detectors, false);
}

/** Fills the profiles with the adjoint of `toDetectors`. */
export function fromDetectors(begin: i32, end: i32, _sums: usize, thread: i32, room: usize, stride: usize, views: usize, profiles: usize, pitch: i32, sinogram: usize, detectors: i32): void {
  bin(begin, end, room + <usize>thread * stride, views, profiles, pitch, sinogram, detectors, true);
}
