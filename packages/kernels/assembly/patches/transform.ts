// The orthonormal transform of a group: a DCT along both axes of each 8 × 8 patch, and Haar across the patches.
// `table` holds a vector of cos(kπ/16)/2 for each k below 8.
import { Real } from "../precision";
import { add, bytes, mul, splat, sub } from "../simd";

@inline export function rowBytes(): usize { return bytes(8); }
@inline export function patchBytes(): usize { return bytes(64); }

@inline function cosine(table: usize, k: usize): v128 { return v128.load(table + 16 * k); }

/** Stores four vectors as columns of a patch: lane i goes to row i. */
@inline function putColumns(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  if (sizeof<Real>() == 8) {
    v128.store(at, v128.shuffle<f64>(a, b, 0, 2));
    v128.store(at, v128.shuffle<f64>(c, d, 0, 2), 16);
    v128.store(at, v128.shuffle<f64>(a, b, 1, 3), 64);
    v128.store(at, v128.shuffle<f64>(c, d, 1, 3), 80);
  } else {
    const p = v128.shuffle<f32>(a, b, 0, 4, 1, 5), q = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const r = v128.shuffle<f32>(a, b, 2, 6, 3, 7), s = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    v128.store(at, v128.shuffle<f64>(p, q, 0, 2));
    v128.store(at, v128.shuffle<f64>(p, q, 1, 3), 32);
    v128.store(at, v128.shuffle<f64>(r, s, 0, 2), 64);
    v128.store(at, v128.shuffle<f64>(r, s, 1, 3), 96);
  }
}

@inline function putRows(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a);
  v128.store(at + rowBytes(), b);
  v128.store(at + 2 * rowBytes(), c);
  v128.store(at + 3 * rowBytes(), d);
}

/** Half of the 8 results for the columns that begin `j` bytes into a row. */
@inline function putHalf(out: usize, j: usize, half: usize, turning: bool, a: v128, b: v128, c: v128, d: v128): void {
  if (turning) putColumns(out + 8 * j + half * bytes(4), a, b, c, d);
  else putRows(out + j + half * 4 * rowBytes(), a, b, c, d);
}

/** The DCT of each column of a patch whose rows are `stride` bytes apart, or its inverse. `turning` transposes the result. */
@inline function columns(out: usize, from: usize, stride: usize, table: usize, inverse: bool, turning: bool): void {
  for (let j: usize = 0; j < rowBytes(); j += 16) {
    const at = from + j, low = at + 4 * stride;
    const x0 = v128.load(at), x1 = v128.load(at + stride), x2 = v128.load(at + 2 * stride), x3 = v128.load(at + 3 * stride);
    const x4 = v128.load(low), x5 = v128.load(low + stride), x6 = v128.load(low + 2 * stride), x7 = v128.load(low + 3 * stride);
    const s0 = add(x0, x7), s1 = add(x1, x6), s2 = add(x2, x5), s3 = add(x3, x4);
    // The odd frequencies and the pair (2, 6) each have a symmetric matrix, which so serves both directions.
    const d0 = inverse ? x1 : sub(x0, x7), d1 = inverse ? x3 : sub(x1, x6), d2 = inverse ? x5 : sub(x2, x5), d3 = inverse ? x7 : sub(x3, x4);
    const a = inverse ? x0 : add(s0, s3), b = inverse ? x4 : add(s1, s2), c = inverse ? x2 : sub(s0, s3), d = inverse ? x6 : sub(s1, s2);
    const c1 = cosine(table, 1), c3 = cosine(table, 3), c5 = cosine(table, 5), c7 = cosine(table, 7);
    const o0 = add(add(mul(c1, d0), mul(c3, d1)), add(mul(c5, d2), mul(c7, d3)));
    const o1 = sub(sub(mul(c3, d0), mul(c7, d1)), add(mul(c1, d2), mul(c5, d3)));
    const o2 = add(sub(mul(c5, d0), mul(c1, d1)), add(mul(c7, d2), mul(c3, d3)));
    const o3 = add(sub(mul(c7, d0), mul(c5, d1)), sub(mul(c3, d2), mul(c1, d3)));
    const c2 = cosine(table, 2), c4 = cosine(table, 4), c6 = cosine(table, 6);
    const e0 = mul(c4, add(a, b)), e2 = mul(c4, sub(a, b)), e1 = add(mul(c2, c), mul(c6, d)), e3 = sub(mul(c6, c), mul(c2, d));
    if (inverse) {
      const t0 = add(e0, e1), t1 = add(e2, e3), t2 = sub(e2, e3), t3 = sub(e0, e1);
      putHalf(out, j, 0, turning, add(t0, o0), add(t1, o1), add(t2, o2), add(t3, o3));
      putHalf(out, j, 1, turning, sub(t3, o3), sub(t2, o2), sub(t1, o1), sub(t0, o0));
    } else {
      putHalf(out, j, 0, turning, e0, o0, e1, o1);
      putHalf(out, j, 1, turning, e2, o2, e3, o3);
    }
  }
}

/** One level of Haar, in place, which is its own inverse: the sum stays in the earlier patch of each pair. */
function butterflies(group: usize, size: i32, span: i32): void {
  const apart = <usize>span * patchBytes(), scale = splat(Math.SQRT1_2);
  for (let first = group, stop = group + <usize>size * patchBytes(); first < stop; first += 2 * apart) {
    for (let at = first; at < first + patchBytes(); at += 16) {
      const a = v128.load(at), b = v128.load(at + apart);
      v128.store(at, mul(scale, add(a, b)));
      v128.store(at + apart, mul(scale, sub(a, b)));
    }
  }
}

/** The coefficients of the patches of x at `members`, as [patch, horizontal frequency, vertical frequency]. `spare` is room for a patch. */
export function gather(group: usize, x: usize, stride: usize, members: usize, size: i32, table: usize, spare: usize): void {
  for (let k = 0; k < size; k++) {
    columns(spare, x + bytes(load<i32>(members + 4 * k)), stride, table, false, true);
    columns(group + <usize>k * patchBytes(), spare, rowBytes(), table, false, false);
  }
  for (let span = 1; span < size; span *= 2) butterflies(group, size, span);
}

/** From the coefficients of a group to its patches, in place. */
export function restore(group: usize, size: i32, table: usize, spare: usize): void {
  for (let span = size >> 1; span > 0; span >>= 1) butterflies(group, size, span);
  for (let patch = group, stop = group + <usize>size * patchBytes(); patch < stop; patch += patchBytes()) {
    columns(spare, patch, rowBytes(), table, true, true);
    columns(patch, spare, rowBytes(), table, true, false);
  }
}

@inline function addAt(out: usize, patch: usize, j: usize, weight: v128): void {
  v128.store(out + j, add(v128.load(out + j), mul(weight, v128.load(patch + j))));
}

/** Adds `weight` times each of the patches, which stand `apart` bytes from each other, to its place. */
export function scatter(out: usize, stride: usize, members: usize, size: i32, patches: usize, apart: usize, weight: f64): void {
  const factor = splat(weight);
  for (let k = 0; k < size; k++, patches += apart) {
    let at = out + bytes(load<i32>(members + 4 * k));
    for (let row = patches; row < patches + patchBytes(); row += rowBytes(), at += stride) {
      addAt(at, row, 0, factor);
      addAt(at, row, 16, factor);
      if (sizeof<Real>() == 4) continue;
      addAt(at, row, 32, factor);
      addAt(at, row, 48, factor);
    }
  }
}
