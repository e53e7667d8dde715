// Arithmetic on the diagonals that the rules carry.
import { mix } from "../arithmetic.ts";
import { type Shape, sizeOf } from "../space.ts";
import { type Tensor, zeros } from "../tensor.ts";

/** A real diagonal: one number for every entry, or one each. */
export type Entries = number | Float64Array;

/** a·x + b·y. Returns x itself where that is the answer. */
export function combineEntries(a: number, x: Entries, b: number, y: Entries): Entries {
  if (typeof x === "number") return typeof y === "number" ? a * x + b * y : combineEntries(b, y, a, x);
  if (a === 1 && y === 0) return x;
  if (typeof y !== "number") return mix(a, x, b, y);
  const out = new Float64Array(x.length);
  for (let i = 0; i < out.length; i++) out[i] = a * x[i] + b * y;
  return out;
}

export function entriesAsArray(entries: Entries, size: number): Float64Array {
  return typeof entries === "number" ? new Float64Array(size).fill(entries) : entries;
}

/** The entries as one number, if they agree to rounding. */
export function collapse(entries: Entries): Entries {
  if (typeof entries === "number") return entries;
  const first = entries[0];
  for (let i = 1; i < entries.length; i++) if (Math.abs(entries[i] - first) > 1e-14 * first) return entries;
  return first;
}

export function largestEntry(entries: Entries): number {
  if (typeof entries === "number") return entries;
  let largest = 0;
  for (let i = 0; i < entries.length; i++) if (entries[i] > largest) largest = entries[i];
  return largest;
}

export function squaredMagnitudes({ field, shape, data }: Tensor): Float64Array {
  const size = sizeOf(shape);
  const out = new Float64Array(size);
  for (let i = 0; i < size; i++) out[i] = data[i] * data[i];
  if (field === "complex") for (let i = 0; i < size; i++) out[i] += data[size + i] * data[size + i];
  return out;
}

export function constantTensor(shape: Shape, value: number): Tensor {
  return { field: "real", shape, data: new Float64Array(sizeOf(shape)).fill(value) };
}

export function conjugated(values: Tensor): Tensor {
  if (values.field === "real") return values;
  const size = sizeOf(values.shape);
  return { ...values, data: values.data.map((value, i) => (i < size ? value : -value)) };
}

const zeroLike = (a: Tensor, b: Tensor): Tensor =>
  zeros({ field: a.field === "complex" ? a.field : b.field, shape: a.shape });

/** a + weight·b, entry by entry. */
export function addTensors(a: Tensor, weight: number, b: Tensor): Tensor {
  const result = zeroLike(a, b);
  result.data.set(a.data);
  for (let i = 0; i < b.data.length; i++) result.data[i] += weight * b.data[i];
  return result;
}

/** a·b, entry by entry. */
export function multiplyTensors(a: Tensor, b: Tensor): Tensor {
  const result = zeroLike(a, b);
  const size = sizeOf(a.shape);
  const imaginary = ({ field, data }: Tensor, i: number): number => (field === "complex" ? data[size + i] : 0);
  for (let i = 0; i < size; i++) {
    result.data[i] = a.data[i] * b.data[i] - imaginary(a, i) * imaginary(b, i);
    if (result.field === "complex") result.data[size + i] = a.data[i] * imaginary(b, i) + imaginary(a, i) * b.data[i];
  }
  return result;
}
