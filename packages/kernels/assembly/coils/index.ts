// Items are pixels. An image's planes, and the coils within a plane, stand `plane` bytes apart.
import { add, bytes, get, mul, put, size, splat, sub, total } from "../simd";

@inline function spreadAt(at: usize, whole: bool, out: usize, x: usize, maps: usize, plane: usize, all: usize, complex: bool): void {
  const xr = get(x + at, whole), xi = complex ? get(x + plane + at, whole) : splat(0);
  const sr = get(maps + at, whole), si = get(maps + all + at, whole);
  put(out + at, sub(mul(sr, xr), mul(si, xi)), whole);
  put(out + all + at, add(mul(sr, xi), mul(si, xr)), whole);
}

/** out[c] = maps[c]·x */
export function spread(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, x: usize, maps: usize, plane: usize, coils: i32, complex: i32): void {
  const all = plane * <usize>coils, stop = bytes(end);
  for (let coil: usize = 0; coil < all; coil += plane) {
    let at = bytes(begin);
    for (; at + 16 <= stop; at += 16) spreadAt(at, true, out + coil, x, maps + coil, plane, all, complex != 0);
    for (; at < stop; at += size()) spreadAt(at, false, out + coil, x, maps + coil, plane, all, complex != 0);
  }
}

@inline function collectAt(at: usize, whole: bool, out: usize, y: usize, maps: usize, plane: usize, all: usize, complex: bool, first: bool): void {
  const yr = get(y + at, whole), yi = get(y + all + at, whole);
  const sr = get(maps + at, whole), si = get(maps + all + at, whole);
  const real = add(mul(sr, yr), mul(si, yi)), imaginary = sub(mul(sr, yi), mul(si, yr));
  put(out + at, first ? real : add(get(out + at, whole), real), whole);
  if (complex) put(out + plane + at, first ? imaginary : add(get(out + plane + at, whole), imaginary), whole);
}

/** out = Σ conj(maps[c])·y[c], or its real part. */
export function collect(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, y: usize, maps: usize, plane: usize, coils: i32, complex: i32): void {
  const all = plane * <usize>coils, stop = bytes(end);
  for (let coil: usize = 0; coil < all; coil += plane) {
    let at = bytes(begin);
    for (; at + 16 <= stop; at += 16) collectAt(at, true, out, y + coil, maps + coil, plane, all, complex != 0, coil == 0);
    for (; at < stop; at += size()) collectAt(at, false, out, y + coil, maps + coil, plane, all, complex != 0, coil == 0);
  }
}

/** out[i] = Σ rows[i]·conj(x), where items are rows of `length` float64 entries, each real part next to its imaginary part. */
export function inners(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, rows: usize, x: usize, length: i32): void {
  const stop = <usize>length << 4;
  for (let i = begin; i < end; i++) {
    const row = rows + <usize>i * stop;
    let straight = f64x2.splat(0), crossed = straight;
    for (let at: usize = 0; at < stop; at += 16) {
      const a = v128.load(row + at), b = v128.load(x + at);
      straight = f64x2.add(straight, f64x2.mul(a, b));
      crossed = f64x2.add(crossed, f64x2.mul(a, v128.shuffle<f64>(b, b, 1, 0)));
    }
    store<f64>(out + (<usize>i << 4), total(straight));
    store<f64>(out + (<usize>i << 4), f64x2.extract_lane(crossed, 1) - f64x2.extract_lane(crossed, 0), 8);
  }
}
