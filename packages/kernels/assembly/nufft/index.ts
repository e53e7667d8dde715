// The steps of the non-uniform FFT; src/nufft describes the method and makes the tables.
import { Real } from "../precision";
import { accumulate, add, bytes, get, mul, put, size, splat, sub, total } from "../simd";

/** Both must equal those in src/nufft/window.ts. */
const WIDTH: i32 = 8;
const STEPS: i32 = 1024;

/** Items are blocks of `small` bytes. Each gets `large` bytes: what follows its first `cut`, zeros, and then those. */
export function pad(begin: i32, end: i32, _sums: usize, _thread: i32, from: usize, to: usize, small: usize, large: usize, cut: usize): void {
  for (let i = <usize>begin; i < <usize>end; i++) {
    const source = from + i * small, target = to + i * large;
    memory.copy(target, source + cut, small - cut);
    memory.fill(target + small - cut, 0, large - small);
    memory.copy(target + large - cut, source, cut);
  }
}

/** The adjoint of `pad`. */
export function crop(begin: i32, end: i32, _sums: usize, _thread: i32, from: usize, to: usize, small: usize, large: usize, cut: usize): void {
  for (let i = <usize>begin; i < <usize>end; i++) {
    const source = from + i * large, target = to + i * small;
    memory.copy(target + cut, source, small - cut);
    memory.copy(target, source + large - cut, cut);
  }
}

/** The record that src/nufft/gridding.ts writes. A grid of lower rank has leading axes of length 1. */
@unmanaged class Grid {
  rank: i32;
  depth: i32;
  height: i32;
  width: i32;
  /** For each sample and axis, a float64: the first cell under its window, plus how far on the window stands. */
  places: usize;
  /** WIDTH weights for each of STEPS + 1 such shifts. */
  window: usize;
  /** Room for the weights of three axes, for each thread. */
  room: usize;
  roomStride: usize;
}

/** Writes the weights along one axis, and returns the first cell. */
@inline function weigh(place: usize, window: usize, weights: usize): i32 {
  const at = load<f64>(place), cell = <i32>at, fine = (at - <f64>cell) * <f64>STEPS, step = <i32>fine;
  const row = window + bytes(step * WIDTH), share = splat(fine - <f64>step);
  for (let k: usize = 0; k < bytes(WIDTH); k += 16) {
    const low = v128.load(row + k);
    v128.store(weights + k, add(low, mul(share, sub(v128.load(row + bytes(WIDTH) + k), low))));
  }
  return cell;
}

/** Sums the cells around each sample into it or, if `back`, adds it to them. Imaginary parts stand a plane further on. */
@inline function visit(begin: i32, end: i32, thread: i32, grid: Grid, cells: usize, cellPlane: usize, samples: usize, samplePlane: usize, back: bool): void {
  const rank = grid.rank, depth = grid.depth, height = grid.height, width = grid.width, window = grid.window;
  const across = grid.room + <usize>thread * grid.roomStride, down = across + bytes(WIDTH), deep = down + bytes(WIDTH);
  const slices = rank > 2 ? WIDTH : 1, rows = rank > 1 ? WIDTH : 1;
  store<Real>(down, 1);
  store<Real>(deep, 1);
  for (let i = begin; i < end; i++) {
    const place = grid.places + 8 * <usize>(i + 1) * <usize>rank, sample = samples + bytes(i);
    const left = weigh(place - 8, window, across);
    const top = rank > 1 ? weigh(place - 16, window, down) : 0, front = rank > 2 ? weigh(place - 24, window, deep) : 0;
    let real = splat(back ? <f64>load<Real>(sample) : 0), imaginary = splat(back ? <f64>load<Real>(sample + samplePlane) : 0);
    for (let a = 0, z = front; a < slices; a++, z = z + 1 == depth ? 0 : z + 1) {
      for (let b = 0, y = top; b < rows; b++, y = y + 1 == height ? 0 : y + 1) {
        const row = cells + bytes((z * height + y) * width);
        const outer = mul(v128.load_splat<Real>(deep + bytes(a)), v128.load_splat<Real>(down + bytes(b)));
        if (left + WIDTH <= width) {
          for (let k: usize = 0, at = row + bytes(left); k < bytes(WIDTH); k += 16, at += 16) {
            const weight = mul(outer, v128.load(across + k)), re = v128.load(at), im = v128.load(at + cellPlane);
            if (back) {
              v128.store(at, add(re, mul(weight, real)));
              v128.store(at + cellPlane, add(im, mul(weight, imaginary)));
            } else {
              real = add(real, mul(weight, re));
              imaginary = add(imaginary, mul(weight, im));
            }
          }
          continue;
        }
        // The window wraps around the row, and goes value by value in the first lane.
        for (let k: usize = 0, x = left; k < bytes(WIDTH); k += size(), x = x + 1 == width ? 0 : x + 1) {
          const weight = mul(outer, get(across + k, false)), at = row + bytes(x), re = get(at, false), im = get(at + cellPlane, false);
          if (back) {
            put(at, add(re, mul(weight, real)), false);
            put(at + cellPlane, add(im, mul(weight, imaginary)), false);
          } else {
            real = add(real, mul(weight, re));
            imaginary = add(imaginary, mul(weight, im));
          }
        }
      }
    }
    if (back) continue;
    store<Real>(sample, <Real>total(accumulate(f64x2.splat(0), real)));
    store<Real>(sample + samplePlane, <Real>total(accumulate(f64x2.splat(0), imaginary)));
  }
}

/** Items are samples. */
export function interpolate(begin: i32, end: i32, _sums: usize, thread: i32, grid: usize, cells: usize, cellPlane: usize, samples: usize, samplePlane: usize): void {
  visit(begin, end, thread, changetype<Grid>(grid), cells, cellPlane, samples, samplePlane, false);
}

/** Adds the adjoint of `interpolate` to the cells. Windows overlap, so all `count` samples are one item. */
export function spread(_begin: i32, _end: i32, _sums: usize, thread: i32, grid: usize, cells: usize, cellPlane: usize, samples: usize, samplePlane: usize, count: i32): void {
  visit(0, count, thread, changetype<Grid>(grid), cells, cellPlane, samples, samplePlane, true);
}
