// Gather, transform, shrink and scatter, one group at a time. Items are cells, as in frame.ts.
import { Real } from "../precision";
import { accumulate, add, bytes, div, get, mul, put, size as valueBytes, splat, sub, total } from "../simd";
import { gather, patchBytes, restore, scatter } from "./transform";

/**
 * Multiplies each coefficient by a gain that follows from its size in `judged`, in units of 1/`scale`: a step at 1, or
 * Wiener's p²/(p² + 1). The group's mean is kept. Returns the sum of the squared gains.
 */
@inline function shrink(group: usize, judged: usize, length: usize, complex: bool, scale: f64, wiener: bool): f64 {
  const one = splat(1), factor = splat(scale);
  let squares = splat(0), kept = v128.replace_lane<Real>(splat(0), 0, <Real>Infinity);
  for (let at: usize = 0; at < length; at += 16) {
    const real = mul(factor, v128.load(judged + at));
    let power = add(kept, mul(real, real));
    kept = splat(0);
    if (complex) {
      const imaginary = mul(factor, v128.load(judged + length + at));
      power = add(power, mul(imaginary, imaginary));
    }
    const gain = wiener ? sub(one, div(one, add(one, power))) : v128.and(one, v128.gt<Real>(power, one));
    squares = add(squares, mul(gain, gain));
    v128.store(group + at, mul(gain, v128.load(group + at)));
    if (complex) v128.store(group + length + at, mul(gain, v128.load(group + length + at)));
  }
  return total(accumulate(f64x2.splat(0), squares));
}

/**
 * Adds the filtered patches of x to `out`, and their weights to `weights`. A group's weight is the inverse of the noise
 * that it keeps; BM3D's Kaiser window on top of that gains under 0.01 dB.
 * `pilot` is 0 for a hard threshold. Imaginary parts stand `imaginary` bytes on, if that is not 0.
 */
export function filter(begin: i32, end: i32, _sums: usize, thread: i32, cells: usize, order: usize, members: usize, size: i32, stride: usize, table: usize, room: usize, roomStride: usize, out: usize, weights: usize, x: usize, pilot: usize, imaginary: usize, scale: f64): void {
  const length = <usize>size * patchBytes(), complex = imaginary != 0, parts: usize = complex ? 2 : 1;
  const spare = room + <usize>thread * roomStride, ones = spare + patchBytes(), group = ones + patchBytes(), judged = group + parts * length;
  for (let at: usize = 0; at < patchBytes(); at += 16) v128.store(ones + at, splat(1));
  for (let i = load<i32>(cells + 4 * begin), stop = load<i32>(cells + 4 * end); i < stop; i++) {
    const own = members + 4 * <usize>(load<i32>(order + 4 * i) * size);
    for (let part: usize = 0; part < parts; part++) {
      gather(group + part * length, x + part * imaginary, stride, own, size, table, spare);
      if (pilot) gather(judged + part * length, pilot + part * imaginary, stride, own, size, table, spare);
    }
    const weight = 1 / (pilot ? shrink(group, judged, length, complex, scale, true) : shrink(group, group, length, complex, scale, false));
    for (let part: usize = 0; part < parts; part++) {
      restore(group + part * length, size, table, spare);
      scatter(out + part * imaginary, stride, own, size, group + part * length, patchBytes(), weight);
    }
    scatter(weights, stride, own, size, ones, 0, weight);
  }
}

/** out /= weights. Items are pixels. */
export function divide(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, weights: usize): void {
  let at = bytes(begin);
  for (; at + 16 <= bytes(end); at += 16) put(out + at, div(get(out + at, true), get(weights + at, true)), true);
  for (; at < bytes(end); at += valueBytes()) put(out + at, div(get(out + at, false), get(weights + at, false)), false);
}
