// Sums over the frequencies that subsampling makes alike.
import { Real } from "../precision";
import { bytes } from "../simd";

/**
 * out[i] = Σ weights[j]·x[sources[j]] over the `count` entries j from i·count on. A source ~k stands for the conjugate
 * of x[k]. Imaginary parts stand a plane on, unless that is 0. Without weights, out[i] is the mean.
 */
export function fold(begin: i32, end: i32, _sums: usize, _thread: i32, out: usize, outPlane: usize, x: usize, plane: usize, sources: usize, weights: usize, count: i32): void {
  for (let i = begin, j = begin * count; i < end; i++) {
    let re: Real = 0, im: Real = 0;
    for (const stop = j + count; j < stop; j++) {
      const source = load<i32>(sources + (<usize>j << 2)), sign = source >> 31, at = x + bytes(source ^ sign);
      const weight = weights ? load<Real>(weights + bytes(j)) : <Real>1 / <Real>count;
      re += weight * load<Real>(at);
      if (plane) im += <Real>(sign | 1) * weight * load<Real>(at + plane);
    }
    store<Real>(out + bytes(i), re);
    if (plane) store<Real>(out + outPlane + bytes(i), im);
  }
}
