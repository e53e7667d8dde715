// Opacity, which no task restores but each hands on.
import { type ArrayInput, InputError, sameShape, type Shape, showShape, sizeOf, type Tensor } from "@csalsa/core";
import { resampled } from "./margin.ts";
import { readArray, requireFiniteValues, typeMaximumOf } from "./measurement.ts";

const BYTES_PER_PIXEL = 4;

/** From 0 to 1, in `shape`, which has no channels. Absent if none is given, or for an opaque ImageData. */
export function readAlpha(
  picture: ArrayInput,
  alpha: ArrayInput | undefined,
  shape: Shape,
): Tensor<"real"> | undefined {
  if (alpha === undefined) {
    if (!("width" in picture) || "shape" in picture) return undefined;
    const data = new Float64Array(picture.width * picture.height);
    for (let i = 0; i < data.length; i++) data[i] = picture.data[BYTES_PER_PIXEL * i + 3] / 255;
    return data.every((value) => value === 1) ? undefined : { field: "real", shape: shape.slice(-2), data };
  }
  const given = readArray("alpha", alpha);
  const fits = given.shape.length === 1 ? given.shape[0] === sizeOf(shape) : sameShape(given.shape, shape);
  if (!fits || given.field !== "real") {
    const found = `${given.field} ${showShape(given.shape)}`;
    throw new InputError(`alpha is ${found} but must be real ${showShape(shape)}, like the picture without channels`);
  }
  requireFiniteValues("alpha", given, "give 0 for a transparent pixel and 1 for an opaque one");
  const largest = given.data.reduce((a, b) => Math.max(a, b));
  const opaque = largest > 1 ? (typeMaximumOf(alpha) ?? 1) : 1;
  const stray = given.data.find((value) => value < 0 || value > opaque);
  if (stray !== undefined) throw new InputError(`alpha holds ${stray}; scale it to run from 0 to ${opaque}`);
  return { field: "real", shape, data: given.data.map((value) => value / opaque) };
}

/** Interpolates linearly along each axis, between the centres of the pixels. */
export function enlargedAlpha(alpha: Tensor<"real">, factors: readonly number[]): Tensor<"real"> {
  return factors.reduce((x, factor, along) => {
    if (factor === 1) return x;
    const shape = x.shape.with(along, x.shape[along] * factor);
    const place = (i: number): number => (i + 0.5) / factor - 0.5;
    const [data, next] = [0, 1].map(
      (step) => resampled(x, shape, (axis, i) => (axis === along ? Math.floor(place(i)) + step : i)).data,
    );
    const stride = sizeOf(shape.slice(along + 1));
    for (let i = 0; i < data.length; i++) {
      const at = place(Math.floor(i / stride) % shape[along]);
      data[i] += (at - Math.floor(at)) * (next[i] - data[i]);
    }
    return { field: "real", shape, data };
  }, alpha);
}

/** Writes the opacity into a result that is an ImageData. Any other is left as it is. */
export function withAlpha<T extends ArrayInput>(result: T, alpha?: Tensor<"real">): T {
  if (!alpha || !("width" in result) || "shape" in result) return result;
  const bytes = result.data as Uint8ClampedArray;
  for (let i = 0; i < alpha.data.length; i++) bytes[BYTES_PER_PIXEL * i + 3] = 255 * alpha.data[i];
  return result;
}
