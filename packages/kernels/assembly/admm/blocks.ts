// A small matrix at each of `count` coefficients. Entry (i, j) of all of them is one array, as is component i of x.
import { add, bytes, get, mul, put, size, splat, sub } from "../simd";

@inline function productAt(at: usize, whole: bool, complex: bool, out: usize, x: usize, matrices: usize, order: i32, slice: usize, down: usize, across: usize, sign: v128): void {
  const plane = slice * order, matrixPlane = plane * order;
  for (let i = 0; i < order; i++) {
    let real = splat(0), imaginary = real, entry = matrices + at + down * i, from = x + at;
    for (let j = 0; j < order; j++, entry += across, from += slice) {
      const a = get(entry, whole), p = get(from, whole);
      real = add(real, mul(a, p));
      if (complex) {
        const b = mul(sign, get(entry + matrixPlane, whole)), q = get(from + plane, whole);
        real = sub(real, mul(b, q));
        imaginary = add(imaginary, add(mul(a, q), mul(b, p)));
      }
    }
    put(out + at + slice * i, real, whole);
    if (complex) put(out + plane + at + slice * i, imaginary, whole);
  }
}

/** out = Tx, or Tᴴx, at coefficients [begin, end). All imaginary parts stand after all real ones. */
export function blockProduct(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, x: usize, matrices: usize, order: i32, count: i32, complex: i32, adjoint: i32): void {
  const slice = bytes(count), row = slice * order, stop = bytes(end);
  const down = adjoint ? slice : row, across = adjoint ? row : slice, sign = splat(adjoint ? -1 : 1);
  let at = bytes(begin);
  for (; at + 16 <= stop; at += 16) productAt(at, true, complex != 0, out, x, matrices, order, slice, down, across, sign);
  for (; at < stop; at += size()) productAt(at, false, complex != 0, out, x, matrices, order, slice, down, across, sign);
}
