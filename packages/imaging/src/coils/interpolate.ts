// From sensitivities on a coarse grid to those of every pixel. A point holds a unit vector s of the coils, whose phase is
// arbitrary; then sᵀ·conj(l) for the coils' blurred pictures l, which turns with s; and last a real eigenvalue.
import { type Shape, sizeOf, type Tensor, wrap, zeros } from "@csalsa/core";

/** Copies a line of points, with one more before it and two after, each turned to the phase of the one before. */
function align(line: Float64Array, points: Float64Array, first: number, step: number, stride: number): void {
  const count = line.length / stride - 3;
  for (let j = 0, to = 0; j < count + 3; j++, to += stride) {
    const from = first + wrap(j - 1, count) * step;
    let real = j === 0 ? 1 : 0;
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

/** Writes the point of an aligned line under pixel i of so many, by Keys's cubic. Both grids have their origin at ⌊n/2⌋. */
function blend(out: Float64Array, to: number, line: Float64Array, stride: number, i: number, size: number): void {
  const count = line.length / stride - 3;
  const place = ((i - (size >> 1)) * count) / size + (count >> 1);
  const t = place - Math.floor(place);
  const a = 0.5 * t * (t * (2 - t) - 1);
  const b = 1 + 0.5 * t * t * (3 * t - 5);
  const d = 0.5 * t * t * (t - 1);
  const c = 1 - a - b - d;
  for (let k = 0, at = wrap(Math.floor(place), count) * stride; k < stride; k++, at++) {
    out[to + k] = a * line[at] + b * line[at + stride] + c * line[at + 2 * stride] + d * line[at + 3 * stride];
  }
}

/** Writes a point's s at unit length, with the phase that makes sᴴl positive. */
function store(maps: Float64Array, pixel: number, pixels: number, point: Float64Array): void {
  const end = point.length - 3;
  let squares = 0;
  for (let k = 0; k < end; k++) squares += point[k] * point[k];
  const dark = point[end] === 0 && point[end + 1] === 0;
  const real = dark ? 1 : point[end];
  const factor = 1 / Math.sqrt(squares * (real * real + point[end + 1] * point[end + 1]));
  const cosine = factor * real;
  const sine = -factor * point[end + 1];
  for (let k = 0, at = pixel, half = maps.length / 2; k < end; k += 2, at += pixels) {
    maps[at] = cosine * point[k] - sine * point[k + 1];
    maps[half + at] = cosine * point[k + 1] + sine * point[k];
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
  const point = new Float64Array(stride);
  let points = coarse;
  shape.forEach((size, axis) => {
    const [outer, step] = [sizeOf(shape.slice(0, axis)), sizeOf(grid.slice(axis + 1)) * stride];
    const line = new Float64Array((grid[axis] + 3) * stride);
    const finer = axis === last ? point : new Float64Array(outer * size * step);
    for (let row = 0; row < outer; row++) {
      for (let offset = 0; offset < step; offset += stride) {
        align(line, points, row * grid[axis] * step + offset, step, stride);
        for (let i = 0; i < size; i++) {
          blend(finer, axis === last ? 0 : (row * size + i) * step + offset, line, stride, i, size);
          if (axis < last) continue;
          store(maps.data, row * size + i, pixels, point);
          eigenvalues[row * size + i] = point[stride - 1];
        }
      }
    }
    points = finer;
  });
  return { maps, eigenvalues };
}
