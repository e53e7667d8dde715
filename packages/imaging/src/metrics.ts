import { type ArrayInput, InputError, requirePositive, sameShape, showShape, sizeOf } from "@csalsa/core";
import { readArray } from "./model/measurement.ts";

/** The mean of |estimate − truth|². One may be complex and the other real, and one may be flat. */
export function mse(estimate: ArrayInput, truth: ArrayInput): number {
  const [a, b] = [readArray("the estimate", estimate), readArray("the truth", truth)];
  const flat = a.shape.length === 1 || b.shape.length === 1;
  if (flat ? sizeOf(a.shape) !== sizeOf(b.shape) : !sameShape(a.shape, b.shape)) {
    throw new InputError(
      `the estimate is ${showShape(a.shape)} but the truth is ${showShape(b.shape)}; they must agree`,
    );
  }
  const [long, short] = a.data.length < b.data.length ? [b.data, a.data] : [a.data, b.data];
  let squares = 0;
  for (let i = 0; i < long.length; i++) squares += (long[i] - (i < short.length ? short[i] : 0)) ** 2;
  return squares / sizeOf(a.shape);
}

/** The peak signal-to-noise ratio, 10·log₁₀(peak²/MSE), in dB. */
export function psnr(estimate: ArrayInput, truth: ArrayInput, peak = 255): number {
  requirePositive("psnr: peak", peak);
  return 10 * Math.log10(peak ** 2 / mse(estimate, truth));
}

/** The improvement in signal-to-noise ratio, 10·log₁₀(‖degraded − truth‖²/‖estimate − truth‖²), in dB. */
export function isnr(estimate: ArrayInput, truth: ArrayInput, degraded: ArrayInput): number {
  return 10 * Math.log10(mse(degraded, truth) / mse(estimate, truth));
}
