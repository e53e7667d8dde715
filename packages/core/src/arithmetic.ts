// Arithmetic on plain arrays. Each result is a new array.
import { dot } from "./tensor.ts";

/** a·x + b·y */
export function mix(a: number, x: Float64Array, b: number, y: Float64Array): Float64Array {
  const out = new Float64Array(x.length);
  for (let i = 0; i < out.length; i++) out[i] = a * x[i] + b * y[i];
  return out;
}

export function norm2(x: Float64Array): number {
  return Math.sqrt(dot(x, x));
}

/** An error as a share of the size of the things compared; no error is 0 even when they are zero. */
export function relative(error: number, size: number): number {
  return error === 0 ? 0 : Number.isFinite(size) ? error / size : error;
}

export function relativeDistance(x: Float64Array, y: Float64Array): number {
  return relative(norm2(mix(1, x, -1, y)), Math.max(norm2(x), norm2(y)));
}
