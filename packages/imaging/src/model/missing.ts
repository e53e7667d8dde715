// The values that the caller says are not data.
import { type ArrayInput, InputError, sizeOf, type Tensor } from "@csalsa/core";
import { readAlpha } from "./alpha.ts";
import { MASKED, NOT_A_NUMBER, TRANSPARENT, USED } from "./left-out.ts";
import { type Measurement, readMask, readMeasurement, requireFiniteValues, typeMaximumOf } from "./measurement.ts";
import type { PictureOptions } from "./options.ts";

export interface Picture extends Measurement {
  /** As it was given, with its background. Values that are masked or transparent are NaN. */
  readonly y: Tensor;
  /** Why each value is left out, as an index into `leftOutReasons`. */
  readonly codes: Uint8Array;
  readonly alpha?: Tensor<"real">;
  /** The largest value of the array's type, if that is a whole number. */
  readonly typeMaximum?: number;
}

/** Reads a picture, and marks the values that are NaN, transparent or outside the mask. */
export function readPicture(input: ArrayInput, options: PictureOptions): Picture {
  const measurement = readMeasurement("the picture", input, { ...options, background: undefined });
  const { y, channels } = measurement;
  const [values, size] = [y.data, sizeOf(y.shape)];
  const codes = new Uint8Array(size);
  // The last plane holds the imaginary parts, or is the only one.
  const imaginary = values.length - size;
  function leaveOut(i: number, code: number): void {
    codes[i] = code;
    values[i] = values[i + imaginary] = NaN;
  }
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) leaveOut(i % size, NOT_A_NUMBER);
  const alpha = readAlpha(input, options.alpha, y.shape.slice(Number(channels)));
  // A new ImageData is transparent throughout, and stays so if a program fills in only its colours.
  if (alpha && (options.alpha !== undefined || alpha.data.some((value) => value > 0))) {
    for (let i = 0; i < size; i++) if (alpha.data[i % alpha.data.length] === 0) leaveOut(i, TRANSPARENT);
  }
  if (options.mask !== undefined) {
    const { data } = readMask(options.mask, y.shape);
    for (let i = 0; i < size; i++) if (data[i] === 0) leaveOut(i, MASKED);
  }
  if (values.includes(Infinity) || values.includes(-Infinity)) {
    const known = { ...y, data: values.map((value) => (Number.isNaN(value) ? 0 : value)) };
    requireFiniteValues("the picture", known, "set it to NaN, or to 0 in the mask, to have it filled in");
  }
  return { ...measurement, codes, alpha, typeMaximum: typeMaximumOf(input) };
}

export function requireSomeData({ codes }: Picture): void {
  if (!codes.includes(USED))
    throw new InputError("no pixel was observed: each is NaN, transparent or outside the mask");
}

/** A copy of y that is NaN wherever `omit` holds of the code, or y itself if it holds nowhere. */
export function without({ y, codes }: Picture, omit: (code: number) => boolean): Tensor {
  let data = y.data;
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] === USED || !omit(codes[i])) continue;
    if (data === y.data) data = y.data.slice();
    data[i] = NaN;
  }
  return { ...y, data };
}
