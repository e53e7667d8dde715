// The steps of the fan-beam projector; src/fan.ts describes the method and makes the tables. All tables are float64.
import { Real } from "../precision";
import { bytes } from "../simd";

// A sheaf is four numbers: its first edge, its count of detectors, its place in the sinogram, and the source's line.
@inline function whole(sheaf: usize, word: usize): i32 { return <i32>load<f64>(sheaf + 8 * word); }
@inline function nearness(sheaf: usize, line: i32): f64 {
  const distance = <f64>line - load<f64>(sheaf, 24);
  // The source's own line is crossed outside the image.
  return abs(distance) < 0.5 ? 0 : 1 / distance;
}

/** Where two edges cross a line, kept within its ends. */
@inline function crossing(edges: usize, line: v128, end: v128): v128 {
  const place = f64x2.add(v128.load(edges), f64x2.mul(v128.load(edges, 16), line));
  return f64x2.pmin(f64x2.pmax(place, f64x2.splat(-0.5)), end);
}

/** Adding 1.5·2⁵² leaves the nearest pixel in the low word, and its pair is 16 bytes. */
@inline function pixelAt(place: v128): v128 { return i32x4.shl(f64x2.add(place, f64x2.splat(6755399441055744)), 4); }

/** For pixel i of a line, the pair (a, b) for which the line's integral up to a place p within the pixel is a + b·p. */
export function runningSums(begin: i32, end: i32, _sums: usize, _thread: i32, image: usize, lineStride: i32, pixelStride: i32, length: i32, pairs: usize): void {
  for (let line = begin; line < end; line++) {
    let to = pairs + 16 * <usize>(line * (length + 1)), total: f64 = 0;
    for (let i = 0; i <= length; i++, to += 16) {
      const value = i < length ? <f64>load<Real>(image + bytes(line * lineStride + i * pixelStride)) : 0;
      store<f64>(to, total - (<f64>i - 0.5) * value);
      store<f64>(to, value, 8);
      total += value;
    }
  }
}

/** Items are sheaves. `totals` has room for a number at each edge. */
export function project(begin: i32, end: i32, _sums: usize, _thread: i32, sheaves: usize, edges: usize, gains: usize, totals: usize, sinogram: usize, lines: i32, length: i32, pairs: usize): void {
  for (let sheaf = sheaves + 32 * <usize>begin; sheaf < sheaves + 32 * <usize>end; sheaf += 32) {
    const first = <usize>whole(sheaf, 0), detectors = whole(sheaf, 1);
    const own = totals + 8 * first, last = own + 8 * <usize>detectors, far = f64x2.splat(<f64>length - 0.5);
    for (let at = own; at <= last; at += 16) v128.store(at, f64x2.splat(0));
    for (let line = 0; line < lines; line++) {
      const row = pairs + 16 * <usize>(line * (length + 1));
      const weight = f64x2.splat(nearness(sheaf, line)), height = f64x2.splat(<f64>line);
      for (let at = own, edge = edges + 16 * first; at <= last; at += 16, edge += 32) {
        const place = crossing(edge, height, far), pixel = pixelAt(place);
        const one = v128.load(row + <usize>i32x4.extract_lane(pixel, 0)), other = v128.load(row + <usize>i32x4.extract_lane(pixel, 2));
        const integral = f64x2.add(v128.shuffle<f64>(one, other, 0, 2), f64x2.mul(v128.shuffle<f64>(one, other, 1, 3), place));
        v128.store(at, f64x2.add(v128.load(at), f64x2.mul(weight, integral)));
      }
    }
    for (let d = 0; d < detectors; d++) {
      const at = own + 8 * <usize>d, gain = load<f64>(gains + 8 * (first + <usize>d));
      store<Real>(sinogram + bytes(whole(sheaf, 2) + d), <Real>(gain * (load<f64>(at, 8) - load<f64>(at))));
    }
  }
}

/** The adjoint of the last loop of `project`. Items are sheaves. */
export function toEdges(begin: i32, end: i32, _sums: usize, _thread: i32, sheaves: usize, gains: usize, totals: usize, sinogram: usize): void {
  for (let sheaf = sheaves + 32 * <usize>begin; sheaf < sheaves + 32 * <usize>end; sheaf += 32) {
    const first = <usize>whole(sheaf, 0), detectors = whole(sheaf, 1);
    let before: f64 = 0;
    for (let d = 0; d <= (detectors | 1); d++) {
      const at = 8 * (first + <usize>d);
      const value = d < detectors ? load<f64>(gains + at) * <f64>load<Real>(sinogram + bytes(whole(sheaf, 2) + d)) : 0;
      store<f64>(totals + at, before - value);
      before = value;
    }
  }
}

/** Adds the adjoint of the rest of `project`, and of `runningSums`, to the image. Items are lines. */
export function backProject(begin: i32, end: i32, _sums: usize, _thread: i32, sheaves: usize, count: i32, edges: usize, totals: usize, image: usize, lineStride: i32, pixelStride: i32, length: i32, pairs: usize): void {
  const far = f64x2.splat(<f64>length - 0.5);
  for (let line = begin; line < end; line++) {
    const row = pairs + 16 * <usize>(line * (length + 1)), height = f64x2.splat(<f64>line);
    for (let i = 0; i <= length; i++) v128.store(row + 16 * <usize>i, f64x2.splat(0));
    for (let sheaf = sheaves; sheaf < sheaves + 32 * <usize>count; sheaf += 32) {
      const first = <usize>whole(sheaf, 0), own = totals + 8 * first, last = own + 8 * <usize>whole(sheaf, 1);
      const weight = f64x2.splat(nearness(sheaf, line));
      for (let at = own, edge = edges + 16 * first; at <= last; at += 16, edge += 32) {
        const place = crossing(edge, height, far), pixel = pixelAt(place);
        const level = f64x2.mul(weight, v128.load(at)), slope = f64x2.mul(level, place);
        const one = row + <usize>i32x4.extract_lane(pixel, 0), other = row + <usize>i32x4.extract_lane(pixel, 2);
        v128.store(one, f64x2.add(v128.load(one), v128.shuffle<f64>(level, slope, 0, 2)));
        v128.store(other, f64x2.add(v128.load(other), v128.shuffle<f64>(level, slope, 1, 3)));
      }
    }
    let beyond = load<f64>(row + 16 * <usize>length);
    for (let i = length - 1; i >= 0; i--) {
      const level = load<f64>(row + 16 * <usize>i), to = image + bytes(line * lineStride + i * pixelStride);
      store<Real>(to, load<Real>(to) + <Real>(beyond - (<f64>i - 0.5) * level + load<f64>(row + 16 * <usize>i, 8)));
      beyond += level;
    }
  }
}
