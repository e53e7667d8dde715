// The data of a task, read and checked.
import {
  about,
  type ArrayInput,
  firstNonFinite,
  InputError,
  magnitude,
  requireFinite,
  requireNonNegative,
  sameShape,
  type Shape,
  showShape,
  sizeOf,
  stridesOf,
  type Tensor,
  toTensor,
} from "@csalsa/core";
import type { MaskInput, TaskOptions } from "./options.ts";

export interface Measurement {
  /** Our own copy, less the background if the noise is Gaussian. Entries that were not observed may hold anything. */
  readonly y: Tensor;
  readonly channels: boolean;
  readonly quantum: number;
  /** Not zero where y was observed, in y's shape. Absent if all of it was. */
  readonly observed?: Tensor<"real">;
  /** How many of the observed values are only guesses, without noise. Default: 0. */
  readonly anchors?: number;
  /** Why each value is left out, as an index into `leftOutReasons`. Default: those not observed are masked. */
  readonly codes?: Uint8Array;
}

export type { MaskInput };

/** Every axis but that of the channels. */
export function spatialAxes(shape: Shape, channels: boolean): number[] {
  return shape.map((_, axis) => axis).slice(channels ? 1 : 0);
}

/** A copy as a tensor, with the array's name in any complaint. */
export function readArray(name: string, input: ArrayInput, shape?: Shape): Tensor {
  return about(name, () => toTensor(input, { shape }));
}

/** The name of the typed array that holds the values, if one does. */
function typeOf(input: ArrayInput): string | undefined {
  let values: unknown = "data" in input ? input.data : input;
  while (Array.isArray(values)) values = values[0];
  return ArrayBuffer.isView(values) ? Object.prototype.toString.call(values) : undefined;
}

const holdsIntegers = (input: ArrayInput): boolean => typeOf(input)?.includes("Float") === false;

/** The largest value of an array of unsigned 8- or 16-bit integers. */
export function typeMaximumOf(input: ArrayInput): number | undefined {
  const bits = typeOf(input)?.match(/Uint(8|16)/)?.[1];
  return bits === undefined ? undefined : 2 ** Number(bits) - 1;
}

export function readMeasurement(name: string, input: ArrayInput, options: TaskOptions): Measurement {
  const y = readArray(name, input, options.shape);
  const { channels = "width" in input && !("shape" in input), quantum = holdsIntegers(input) ? 1 : 0 } = options;
  requireNonNegative("quantum", quantum);
  if (y.shape.length < (channels ? 2 : 1)) {
    throw new InputError(
      `${name} needs an axis${channels ? " besides its channels" : ""}, but is ${showShape(y.shape)}`,
    );
  }
  if (options.noise !== "poisson") addBackground(y, channels, options.background, -1);
  return { y, channels, quantum };
}

/** Adds sign·background to the real parts, in place. */
export function addBackground(y: Tensor, channels: boolean, background: TaskOptions["background"], sign: 1 | -1): void {
  if (background === undefined) return;
  const levels = [background].flat();
  const count = channels ? y.shape[0] : 1;
  if (levels.length !== 1 && levels.length !== count) {
    throw new InputError(`background needs one number, or one for each channel (${count}), but has ${levels.length}`);
  }
  const size = sizeOf(y.shape) / levels.length;
  levels.forEach((level, channel) => {
    requireFinite("background", level);
    for (let i = channel * size; i < (channel + 1) * size; i++) y.data[i] += sign * level;
  });
}

/** Throws at the first observed NaN or infinity, and says where it is. */
export function requireFiniteValues(name: string, { shape, data }: Tensor, remedy: string, observed?: Tensor): void {
  const size = sizeOf(shape);
  for (let i = firstNonFinite(data); i >= 0 && i < data.length; i++) {
    if (Number.isFinite(data[i]) || observed?.data[i % size] === 0) continue;
    const place = stridesOf(shape).map((stride, axis) => Math.floor(i / stride) % shape[axis]);
    throw new InputError(`${name} holds ${data[i]} at ${showShape(place)}; ${remedy}`);
  }
}

/** The mask in `shape`. A mask for the last axes is repeated over the others. */
export function readMask(input: MaskInput, shape: Shape): Tensor<"real"> {
  const booleans = Array.isArray(input) && typeof input[0] === "boolean";
  const given = readArray("mask", booleans ? input.map(Number) : (input as ArrayInput));
  const size = sizeOf(given.shape);
  const tails = shape.map((_, axis) => shape.slice(axis));
  if (!tails.some((tail) => (given.shape.length === 1 ? sizeOf(tail) === size : sameShape(tail, given.shape)))) {
    throw new InputError(`the mask is ${showShape(given.shape)} but the data are ${showShape(shape)}; they must agree`);
  }
  requireFiniteValues("the mask", given, "mark observed entries with 1 and the others with 0");
  const pattern = (given.field === "complex" ? magnitude(given) : given).data;
  if (pattern.every((value) => value === 0)) {
    throw new InputError("the mask is empty; mark observed entries with values that are not zero");
  }
  const data = size === sizeOf(shape) ? pattern : new Float64Array(sizeOf(shape));
  if (data !== pattern) for (let at = 0; at < data.length; at += size) data.set(pattern, at);
  return { field: "real", shape, data };
}

export function perSpatialAxis(
  name: string,
  value: number | readonly number[],
  shape: Shape,
  channels: boolean,
): number[] {
  const count = shape.length - Number(channels);
  const values = [value].flat();
  if (values.length === 1) return new Array<number>(count).fill(values[0]);
  if (values.length === count) return values;
  throw new InputError(`${name} needs one number, or one for each of the ${count} axes, but has ${values.length}`);
}
