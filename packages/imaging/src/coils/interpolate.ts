// From sensitivities on a coarse grid to those of every pixel. A point holds a unit vector s of the coils, whose phase
// is arbitrary; then sᵀ·conj(l) for the coils' blurred pictures l, which turns with s; and last a real eigenvalue.
import { type Shape, sizeOf, type Tensor, wrap, zeros } from "@csalsa/core";

/**
 * The first point from an end that is trusted. Pictures that fill the field gain 8 to 18 dB, and with 2 up to 4 dB
 * less.
 */
const MIXED = 3;
/** Within an object the eigenvalue is this close to 1. */
const OBJECT = 0.03;
/** At a jump it is 4 to 15 times as far from 1 as within, and under a fold no further. */
const DIP = 2;

/** For each pixel of a line: the first of the four points around it, and their weights. */
interface Stencil {
  readonly firsts: Int32Array;
  readonly weights: Float64Array;
}

/** Keys's cubic, on a line from `align`. Both grids have their origin at ⌊n/2⌋. */
function stencilOf(count: number, size: number, stride: number): Stencil {
  const [firsts, weights] = [new Int32Array(size), new Float64Array(4 * size)];
  for (let i = 0; i < size; i++) {
    const place = ((i - (size >> 1)) * count) / size + (count >> 1);
    const t = place - Math.floor(place);
    const [a, b, d] = [0.5 * t * (t * (2 - t) - 1), 1 + 0.5 * t * t * (3 * t - 5), 0.5 * t * t * (t - 1)];
    firsts[i] = wrap(Math.floor(place), count) * stride;
    weights.set([a, b, 1 - a - b - d, d], 4 * i);
  }
  return { firsts, weights };
}

/** Copies a line of points, with one more before it and two after, each turned to the phase of the one before. */
function align(line: Float64Array, points: Float64Array, first: number, step: number, stride: number): void {
  const count = line.length / stride - 3;
  for (let j = 0, to = 0; j < count + 3; j++, to += stride) {
    const from = first + wrap(j - 1, count) * step;
    let real = 0;
    let imaginary = 0;
    for (let k = 0, before = to - stride; j > 0 && k < stride - 3; k += 2) {
      real += line[before + k] * points[from + k] + line[before + k + 1] * points[from + k + 1];
      imaginary += line[before + k + 1] * points[from + k] - line[before + k] * points[from + k + 1];
    }
    const length = Math.sqrt(real * real + imaginary * imaginary);
    const cosine = length > 0 ? real / length : 1;
    const sine = length > 0 ? imaginary / length : 0;
    for (let k = 0; k < stride - 1; k += 2) {
      line[to + k] = cosine * points[from + k] - sine * points[from + k + 1];
      line[to + k + 1] = cosine * points[from + k + 1] + sine * points[from + k];
    }
    line[to + stride - 1] = points[from + stride - 1];
  }
}

/**
 * ESPIRiT's maps are periodic, but a coil's are not. Where an object reaches both ends of a line, the points there mix
 * the two sides, and this continues them from within. The jump lowers the eigenvalue, as an object that folds over does
 * not.
 */
function openEnds(line: Float64Array, stride: number): void {
  const count = line.length / stride - 3;
  if (count < 8 * MIXED) return;
  const [seam, ...inner] = [0, MIXED, count - MIXED].map((j) => 1 - line[(j + 2) * stride - 1]);
  if (Math.max(seam, ...inner) > OBJECT || seam < DIP * Math.min(...inner)) return;
  for (const way of [-1, 1]) {
    for (let j = way < 0 ? MIXED : count + 2 - MIXED, back = way * stride; j >= 0 && j < count + 3; j += way) {
      for (let at = j * stride, k = 0; k < stride; k++, at++) {
        line[at] = k < stride - 3 ? 2 * line[at - back] - line[at - 2 * back] : line[at - back];
      }
    }
  }
}

/** Writes value k of the points at every pixel of a line, from `to` on and `step` apart. */
function blend(
  out: Float64Array,
  to: number,
  step: number,
  line: Float64Array,
  k: number,
  stride: number,
  { firsts, weights }: Stencil,
): void {
  for (let i = 0, w = 0; i < firsts.length; i++, w += 4, to += step) {
    const at = firsts[i] + k;
    out[to] =
      weights[w] * line[at] +
      weights[w + 1] * line[at + stride] +
      weights[w + 2] * line[at + 2 * stride] +
      weights[w + 3] * line[at + 3 * stride];
  }
}

/**
 * `values` has a row for each value of the points. Turns those of sᵀ·conj(l) into the factor that gives s unit length,
 * and sᴴl no phase.
 */
function toFactors(values: Float64Array, coils: number, size: number): void {
  for (let i = 0, end = 2 * coils * size; i < size; i++) {
    let squares = 0;
    for (let at = i; at < end; at += size) squares += values[at] * values[at];
    const imaginary = values[end + size + i];
    const real = imaginary === 0 && values[end + i] === 0 ? 1 : values[end + i];
    const factor = 1 / Math.sqrt(squares * (real * real + imaginary * imaginary));
    values[end + i] = factor * real;
    values[end + size + i] = -factor * imaginary;
  }
}

/** Writes a line of one map, from the rows of `values` that begin at `from`, times the factors. */
function store(maps: Float64Array, to: number, values: Float64Array, from: number, size: number): void {
  for (let i = 0, half = maps.length / 2, factors = values.length - 3 * size; i < size; i++) {
    const cosine = values[factors + i];
    const sine = values[factors + size + i];
    maps[to + i] = cosine * values[from + i] - sine * values[from + size + i];
    maps[half + to + i] = cosine * values[from + size + i] + sine * values[from + i];
  }
}

export function interpolated(
  coarse: Float64Array,
  grid: Shape,
  shape: Shape,
  coils: number,
): { maps: Tensor<"complex">; eigenvalues: Float64Array } {
  const [stride, pixels, last] = [2 * coils + 3, sizeOf(shape), shape.length - 1];
  const [maps, eigenvalues] = [zeros({ field: "complex", shape: [coils, ...shape] }), new Float64Array(pixels)];
  let points = coarse;
  shape.forEach((size, axis) => {
    const [outer, step] = [sizeOf(shape.slice(0, axis)), sizeOf(grid.slice(axis + 1)) * stride];
    const [line, stencil] = [new Float64Array((grid[axis] + 3) * stride), stencilOf(grid[axis], size, stride)];
    const finer = new Float64Array((axis === last ? 1 : outer) * size * step);
    for (let row = 0; row < outer; row++) {
      for (let offset = 0; offset < step; offset += stride) {
        align(line, points, row * grid[axis] * step + offset, step, stride);
        openEnds(line, stride);
        for (let k = 0; k < stride; k++) {
          if (axis === last) blend(finer, k * size, 1, line, k, stride, stencil);
          else blend(finer, row * size * step + offset + k, step, line, k, stride, stencil);
        }
      }
      if (axis < last) continue;
      toFactors(finer, coils, size);
      for (let coil = 0; coil < coils; coil++)
        store(maps.data, coil * pixels + row * size, finer, 2 * coil * size, size);
      eigenvalues.set(finer.subarray(-size), row * size);
    }
    points = finer;
  });
  return { maps, eigenvalues };
}
