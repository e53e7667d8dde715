// Between a periodic grid and one half as fine along one axis, by the hat [½, 1, ½]. Arrays are [lines, length, width].
import { Real } from "../precision";
import { add, bytes, get, mul, put, size, splat } from "../simd";

@inline function blendAt(at: usize, whole: bool, out: usize, own: usize, share: v128, a: usize, b: usize): void {
  put(out + at, add(mul(share, get(own + at, whole)), mul(splat(0.5), add(get(a + at, whole), get(b + at, whole)))), whole);
}

/** out = share·own + (a + b)/2 over `width` values. */
@inline function blend(out: usize, own: usize, share: f64, a: usize, b: usize, width: i32): void {
  const stop = bytes(width), factor = splat(share);
  let at: usize = 0;
  for (; at + 16 <= stop; at += 16) blendAt(at, true, out, own, factor, a, b);
  for (; at < stop; at += size()) blendAt(at, false, out, own, factor, a, b);
}

/** Sums under the hats, for rows [begin, end) of `coarse`. */
export function restrictRows(begin: i32, end: i32, _sums: usize, _thread: i32, coarse: usize, fine: usize, length: i32, width: i32): void {
  const half = (length + 1) >> 1, row = bytes(width);
  for (let item = begin; item < end; item++) {
    const i = 2 * (item % half), line = fine + <usize>(item / half) * <usize>length * row;
    // At an odd length the last hat stands next to the first, and neither reaches across.
    const before = i > 0 ? i - 1 : length & 1 ? 0 : length - 1, after = i + 1 < length ? i + 1 : i;
    const share = 1 - (before == i ? 0.5 : 0) - (after == i ? 0.5 : 0);
    blend(coarse + <usize>item * row, line + <usize>i * row, share, line + <usize>before * row, line + <usize>after * row, width);
  }
}

/** fine = kept·fine + the linear interpolation of `coarse`, for rows [begin, end) of `fine`. It is the adjoint. */
export function prolongRows(begin: i32, end: i32, _sums: usize, _thread: i32, fine: usize, coarse: usize, length: i32, width: i32, kept: bool): void {
  const half = (length + 1) >> 1, row = bytes(width);
  for (let item = begin; item < end; item++) {
    const i = item % length, line = coarse + <usize>(item / length) * <usize>half * row, out = fine + <usize>item * row;
    const a = line + <usize>(i >> 1) * row, b = line + <usize>(((i + 1) >> 1) % half) * row;
    blend(out, kept ? out : a, kept ? 1 : 0, a, b, width);
  }
}

/** `restrictRows` for a width of one, over lines [begin, end). */
export function restrictLines(begin: i32, end: i32, _sums: usize, _thread: i32, coarse: usize, fine: usize, length: i32): void {
  let to = coarse + bytes(begin * ((length + 1) >> 1));
  for (let from = fine + bytes(begin * length), line = begin; line < end; line++) {
    let before: Real = length & 1 ? 0 : load<Real>(from + bytes(length - 1));
    for (const stop = from + bytes(length & ~1); from < stop; from += 2 * size()) {
      const after = load<Real>(from + size());
      store<Real>(to, load<Real>(from) + <Real>0.5 * (before + after));
      before = after;
      to += size();
    }
    if (!(length & 1)) continue;
    store<Real>(to, load<Real>(from) + <Real>0.5 * before);
    from += size();
    to += size();
  }
}

@inline function settle(at: usize, value: Real, kept: bool): void { store<Real>(at, kept ? load<Real>(at) + value : value); }

/** `prolongRows` for a width of one, over lines [begin, end). */
export function prolongLines(begin: i32, end: i32, _sums: usize, _thread: i32, fine: usize, coarse: usize, length: i32, kept: bool): void {
  const half = (length + 1) >> 1;
  for (let to = fine + bytes(begin * length), line = begin; line < end; line++) {
    const first = coarse + bytes(line * half);
    let own = load<Real>(first);
    for (let from = first + size(), stop = first + bytes(half); from < stop; from += size()) {
      const next = load<Real>(from);
      settle(to, own, kept);
      settle(to + size(), <Real>0.5 * (own + next), kept);
      own = next;
      to += 2 * size();
    }
    settle(to, own, kept);
    to += size();
    if (length & 1) continue;
    settle(to, <Real>0.5 * (own + load<Real>(first)), kept);
    to += size();
  }
}
