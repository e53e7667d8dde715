import type { Field, Shape, Tensor } from "@csalsa/core";
import { allocate } from "../guards/limits.ts";

/** How a file stores one real number. Each part of a complex number has this type. */
export type SampleType = "bool" | `${"uint" | "int"}${8 | 16 | 32 | 64}` | `float${16 | 32 | 64}`;

// Typed arrays take the machine's byte order, which is little-endian wherever csalsa's WebAssembly kernels run.
const arrayTypes = {
  bool: Uint8Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float16: Uint16Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export const sampleTypes = Object.keys(arrayTypes) as SampleType[];

/** The types that we write; float16 is widened to float32. */
export type StoredType = Exclude<SampleType, "float16">;
export const storedTypes = sampleTypes.filter((type) => type !== "float16");

/** Samples on their way into a file. Those of a photograph are kept narrow, which saves most of the memory. */
export type Values = Uint8Array | Uint16Array | Float64Array;

export function bytesOf(type: SampleType): number {
  return arrayTypes[type].BYTES_PER_ELEMENT;
}

export function isFloat(type: SampleType): boolean {
  return type.startsWith("float");
}

export function integerRange(bits: number, signed: boolean): [number, number] {
  // 2^64 − 1 is not a float64, and would round up to a value that wraps.
  const lastStep = 2 ** Math.max(0, bits - 53);
  return signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - lastStep] : [0, 2 ** bits - lastStep];
}

/** The least and greatest value of an integer type. */
export function rangeOfType(type: SampleType): [number, number] {
  return integerRange(type === "bool" ? 1 : 8 * bytesOf(type), type.startsWith("int"));
}

function halfToNumber(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

/** A copy in the other byte order. */
export function swapped(bytes: Uint8Array, width: number): Uint8Array {
  const copy = allocate(Uint8Array, bytes.length);
  for (let i = 0; i < bytes.length; i++) copy[i] = bytes[i ^ (width - 1)];
  return copy;
}

/** The numbers in a run of bytes. The result may be a view of them. */
export function readSamples(bytes: Uint8Array, type: SampleType, littleEndian: boolean): ArrayLike<number> {
  const width = bytesOf(type);
  let native = littleEndian || width === 1 ? bytes : swapped(bytes, width);
  if (native.byteOffset % width !== 0) native = new Uint8Array(native);
  const samples = new arrayTypes[type](native.buffer as ArrayBuffer, native.byteOffset, native.length / width);
  if (type === "bool") return native.map((byte) => (byte ? 1 : 0));
  if (type !== "float16" && !type.endsWith("int64")) return samples as ArrayLike<number>;
  const values = allocate(Float64Array, samples.length);
  for (let i = 0; i < values.length; i++) values[i] = Number(samples[i]);
  return type === "float16" ? values.map(halfToNumber) : values;
}

/** Little-endian bytes of values that the type can hold. The result may be a view of them. */
export function writeSamples(values: Float64Array, type: StoredType): Uint8Array {
  if (type === "float64") return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const samples = new arrayTypes[type](allocate(Uint8Array, values.length * bytesOf(type)).buffer);
  if (samples instanceof BigInt64Array || samples instanceof BigUint64Array) {
    for (let i = 0; i < values.length; i++) samples[i] = BigInt(values[i]);
  } else samples.set(values);
  return new Uint8Array(samples.buffer);
}

/** `count` unsigned numbers of any width up to 16 bits, packed with the most significant bit first. */
export function unpackBits(bytes: Uint8Array, bits: number, count: number): Uint16Array {
  const values = allocate(Uint16Array, count);
  for (let i = 0, at = 0, buffer = 0, buffered = 0; i < count; i++) {
    for (; buffered < bits; buffered += 8) buffer = (buffer << 8) | bytes[at++];
    buffered -= bits;
    values[i] = (buffer >> buffered) & ((1 << bits) - 1);
  }
  return values;
}

/** Zeros and ones as bits, the most significant first, with each row starting on a new byte. */
export function packBinaryRows(values: Values, width: number): Uint8Array {
  const rowBytes = Math.ceil(width / 8);
  const packed = allocate(Uint8Array, (values.length / width) * rowBytes);
  for (let row = 0; row < values.length / width; row++) {
    for (let x = 0; x < width; x++) packed[row * rowBytes + (x >> 3)] |= values[row * width + x] << (7 - (x & 7));
  }
  return packed;
}

/** Views of the `count` equal parts of an array. */
export function splitPlanes<A extends Values>(data: A, count: number): A[] {
  const size = data.length / count;
  return Array.from({ length: count }, (_, plane) => data.subarray(plane * size, (plane + 1) * size) as A);
}

/** Deals `count` pixels of interleaved samples out to their channels, at `start`, `start + step`, … */
export function scatter(
  samples: ArrayLike<number>,
  channels: readonly Float64Array[],
  start: number,
  count: number,
  step = 1,
): void {
  const stride = channels.length;
  for (let channel = 0; channel < stride; channel++) {
    const plane = channels[channel];
    for (let i = 0; i < count; i++) plane[start + i * step] = samples[i * stride + channel];
  }
}

/** Fills `samples` with the channels of each pixel side by side, from pixel `start` on. */
export function gather<A extends Values>(channels: readonly Values[], samples: A, start = 0): A {
  const stride = channels.length;
  channels.forEach((plane, channel) => {
    for (let at = channel, i = start; at < samples.length; at += stride) samples[at] = plane[i++];
  });
  return samples;
}

/** A tensor from samples in which, if they are complex, real and imaginary parts alternate. */
export function fromInterleaved(field: Field, shape: Shape, samples: ArrayLike<number>): Tensor {
  const data = allocate(Float64Array, samples.length);
  if (field === "real") data.set(samples);
  else scatter(samples, splitPlanes(data, 2), 0, data.length / 2);
  return { field, shape, data };
}

/** The inverse of `fromInterleaved`. */
export function toInterleaved({ field, data }: Tensor): Float64Array {
  return field === "real" ? data : gather(splitPlanes(data, 2), allocate(Float64Array, data.length));
}
