// Wide-field microscopes and lensless cameras, whose PSF is about as large as the picture.
import { applyUntyped, type Shape, spaceOf, type Tensor } from "@csalsa/core";
import { pad } from "@csalsa/operators";
import { marginOf } from "./margin.ts";
import { type Measurement, spatialAxes } from "./measurement.ts";

/** Whether the PSF is nowhere negative and spans half of an axis. The errors of such a PSF outweigh the noise. */
export function spreadsLightFar({ y, channels }: Measurement, kernel: Tensor): boolean {
  const spans = (axis: number): boolean => y.shape[axis] > 1 && 2 * kernel.shape[axis] >= y.shape[axis];
  return y.field === "real" && spatialAxes(y.shape, channels).some(spans) && kernel.data.every((tap) => tap >= 0);
}

/** Whether the data are negative by no more than their noise, so that the picture behind them is not negative. */
export function isIntensity({ data }: Tensor, sigma: number): boolean {
  return data.reduce((squares, value) => squares + (value < 0 ? value ** 2 : 0), 0) <= sigma ** 2 * data.length;
}

/** The picture amid its lowest value. The light at its edges came from within, so repeating them would mislead. */
export function inDarkSurround(y: Tensor, shape: Shape): Tensor {
  const least = y.data.reduce((a, b) => Math.min(a, b));
  const lifted = { ...y, data: y.data.map((value) => value - least) };
  const padded = applyUntyped(pad(spaceOf(y), { shape, offset: marginOf(y.shape, shape) }), lifted);
  return { ...padded, data: padded.data.map((value) => value + least) };
}
