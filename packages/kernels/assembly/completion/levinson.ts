// Levinson's recursion, in float64 whatever the module's precision. A vector holds one complex number.
import { Real } from "../precision";
import { bytes } from "../simd";

@inline function swapped(a: v128): v128 { return v128.shuffle<f64>(a, a, 1, 0); }

/** Fills `a` so that T a = (error, 0, …, 0) with a₀ = 1, and returns that error. `a` is zero on entry. */
function predictor(t: usize, a: usize, order: i32): f64 {
  let error = load<f64>(t);
  store<f64>(a, 1);
  for (let last: usize = 16; last < <usize>order << 4; last += 16) {
    let straight = f64x2.splat(0), crossed = straight;
    for (let at: usize = 0; at < last; at += 16) {
      const entry = v128.load(t + last - at), tap = v128.load(a + at);
      straight = f64x2.add(straight, f64x2.mul(entry, tap));
      crossed = f64x2.add(crossed, f64x2.mul(entry, swapped(tap)));
    }
    const re = (f64x2.extract_lane(straight, 1) - f64x2.extract_lane(straight, 0)) / error;
    const im = -(f64x2.extract_lane(crossed, 0) + f64x2.extract_lane(crossed, 1)) / error;
    const left = 1 - re * re - im * im;
    // Rounding has made the matrix indefinite. The predictor so far is that of a definite one.
    if (!(left > 0)) break;
    error *= left;
    const along = f64x2(re, -re), across = f64x2.splat(im);
    for (let low = a, high = a + last; low <= high; low += 16, high -= 16) {
      const p = v128.load(low), q = v128.load(high);
      v128.store(low, f64x2.add(p, f64x2.add(f64x2.mul(along, q), f64x2.mul(across, swapped(q)))));
      v128.store(high, f64x2.add(q, f64x2.add(f64x2.mul(along, p), f64x2.mul(across, swapped(p)))));
    }
  }
  return error;
}

/**
 * For lines [begin, end) of Hermitian Toeplitz matrices T + ridge·I, whose first columns are `columns`/`units`, of
 * shape [order, lines]: the a and b with T⁻¹ = (L(a)L(a)ᴴ − L(b)L(b)ᴴ)/gain², where L is lower triangular Toeplitz.
 * They go to the first `order` rows of arrays whose imaginary parts stand `plane` bytes on.
 */
export function predictors(begin: i32, end: i32, _sums: usize, thread: i32, room: usize, roomStride: usize, columns: usize, units: usize, order: i32, lines: i32, ridge: f64, gain: f64, a: usize, b: usize, plane: usize): void {
  const t = room + <usize>thread * roomStride, taps = t + (<usize>order << 4), row = bytes(lines), columnPlane = <usize>order * row;
  for (let line = begin; line < end; line++) {
    const first = bytes(line), unit = <f64>load<Real>(units + first);
    for (let i: usize = 0; i < <usize>order; i++) {
      const at = columns + first + i * row;
      v128.store(t + (i << 4), f64x2(<f64>load<Real>(at) / unit, <f64>load<Real>(at + columnPlane) / unit));
    }
    store<f64>(t, max(load<f64>(t), 0) + ridge);
    memory.fill(taps, 0, <usize>order << 4);
    const scale = gain / sqrt(predictor(t, taps, order));
    for (let i: usize = 0; i < <usize>order; i++) {
      const re = <Real>(scale * load<f64>(taps + (i << 4))), im = <Real>(scale * load<f64>(taps + (i << 4), 8));
      store<Real>(a + first + i * row, re);
      store<Real>(a + first + i * row + plane, im);
      if (i == 0) continue;
      store<Real>(b + first + (<usize>order - i) * row, re);
      store<Real>(b + first + (<usize>order - i) * row + plane, -im);
    }
  }
}
