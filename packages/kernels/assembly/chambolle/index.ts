// The two passes of Chambolle's iteration. The dual field p has one array for each direction, `pitch` bytes apart.
// It is zero at the last index of its direction and in a margin before each array, so its adjoint needs no edges.
// `table` holds, for each direction, the distance between neighbours and the length of the axis, as i32.
import { add, bytes, div, get, mul, put, root, size, splat, sub } from "../simd";

@inline function strideOf(table: usize, direction: i32): i32 { return load<i32>(table + 8 * <usize>direction); }
@inline function lengthOf(table: usize, direction: i32): i32 { return load<i32>(table + 8 * <usize>direction, 4); }

@inline function outflow(p: usize, whole: bool, stride: usize): v128 {
  return sub(get(p, whole), get(p - stride, whole));
}

@inline function primalAt(at: usize, whole: bool, out: usize, x: usize, p: usize, pitch: usize, table: usize, directions: i32, weight: v128): void {
  let divergence = splat(0);
  for (let d = 0, own = p + at; d < directions; d++, own += pitch) divergence = add(divergence, outflow(own, whole, bytes(strideOf(table, d))));
  put(out + at, add(get(x + at, whole), mul(weight, divergence)), whole);
}

/** out = x + weight·div p, over values [begin, end). */
export function chambollePrimal(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, x: usize, p: usize, pitch: usize, table: usize, directions: i32, weight: f64): void {
  const w = splat(weight), stop = bytes(end);
  let at = bytes(begin);
  if (directions == 2) {
    const first = bytes(strideOf(table, 0)), second = bytes(strideOf(table, 1)), q = p + pitch;
    for (; at + 16 <= stop; at += 16) {
      v128.store(out + at, add(v128.load(x + at), mul(w, add(outflow(p + at, true, first), outflow(q + at, true, second)))));
    }
  }
  for (; at + 16 <= stop; at += 16) primalAt(at, true, out, x, p, pitch, table, directions, w);
  for (; at < stop; at += size()) primalAt(at, false, out, x, p, pitch, table, directions, w);
}

/** Bit d is set if the value at this flat index has a next neighbour in direction d. */
@inline function neighbours(index: i32, table: usize, directions: i32): i32 {
  let bits = 0;
  for (let d = 0; d < directions; d++) bits |= <i32>((index / strideOf(table, d) + 1) % lengthOf(table, d) != 0) << d;
  return bits;
}

/** The bytes to the next neighbour, or 0 where there is none, which makes the difference zero. */
@inline function reach(bits: i32, table: usize, d: i32): usize { return bytes(strideOf(table, d) * ((bits >> d) & 1)); }

@inline function dualAt(at: usize, whole: bool, bits: i32, p: usize, u: usize, pitch: usize, table: usize, directions: i32, channels: i32, plane: usize, step: v128): void {
  const stop = at + <usize>channels * plane;
  let squares = splat(0);
  for (let own = at; own < stop; own += plane) {
    for (let d = 0; d < directions; d++) {
      const rise = sub(get(u + own + reach(bits, table, d), whole), get(u + own, whole));
      squares = add(squares, mul(rise, rise));
    }
  }
  const factor = div(splat(1), add(splat(1), mul(step, root(squares))));
  for (let own = at; own < stop; own += plane) {
    for (let d = 0, next = p + own; d < directions; d++, next += pitch) {
      const rise = sub(get(u + own + reach(bits, table, d), whole), get(u + own, whole));
      put(next, mul(factor, add(get(next, whole), mul(step, rise))), whole);
    }
  }
}

/** p = (p + step·∇u)/(1 + step·‖∇u‖), over rows [begin, end). One norm runs over all channels, `plane` bytes apart. */
export function chambolleDual(begin: i32, end: i32, _sums: usize, _thread: i32, p: usize, u: usize, pitch: usize, table: usize, directions: i32, channels: i32, plane: usize, width: i32, step: f64): void {
  const s = splat(step), one = splat(1), q = p + pitch;
  for (let row = begin; row < end; row++) {
    const lastIndex = (row + 1) * width - 1, last = bytes(lastIndex), bits = neighbours(row * width, table, directions);
    let at = bytes(row * width);
    if (directions == 2 && channels == 1) {
      const below = u + reach(bits, table, 0), beside = u + reach(bits, table, 1);
      for (; at + 16 <= last; at += 16) {
        const here = v128.load(u + at), a = sub(v128.load(below + at), here), b = sub(v128.load(beside + at), here);
        const factor = div(one, add(one, mul(s, root(add(mul(a, a), mul(b, b))))));
        v128.store(p + at, mul(factor, add(v128.load(p + at), mul(s, a))));
        v128.store(q + at, mul(factor, add(v128.load(q + at), mul(s, b))));
      }
    }
    for (; at + 16 <= last; at += 16) dualAt(at, true, bits, p, u, pitch, table, directions, channels, plane, s);
    for (; at < last; at += size()) dualAt(at, false, bits, p, u, pitch, table, directions, channels, plane, s);
    dualAt(last, false, neighbours(lastIndex, table, directions), p, u, pitch, table, directions, channels, plane, s);
  }
}
