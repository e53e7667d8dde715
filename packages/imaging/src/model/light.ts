// Solving in linear light, for data whose noise is even in their encoded values.
import { InputError, sizeOf, type Tensor } from "@csalsa/core";
import { USED } from "./left-out.ts";
import type { Picture } from "./missing.ts";
import type { Optics } from "./optics.ts";
import type { PictureOptions } from "./options.ts";
import { type Curve, curveOf } from "./transfer.ts";

export function curveFor({ y }: Picture, { transfer, noise }: PictureOptions): Curve | undefined {
  const curve = curveOf(transfer);
  if (curve && (y.field === "complex" || noise === "poisson")) {
    const kind = y.field === "complex" ? "complex data" : "photon counts";
    throw new InputError(`${kind} are linear, but transfer is ${transfer}; set it to linear`);
  }
  return curve;
}

export interface LinearLight {
  /** In place. */
  decode(picture: Tensor): Tensor;
  /** A copy. Light is not negative. */
  encode(picture: Tensor): Tensor;
  readonly note: string;
}

/**
 * The share of the noise that a restoration fits, over the mean of |H|². For a Gaussian it is that of the frequencies
 * with |H| above 0.1. Against 0 it gains up to 1.7 dB on photographs; at 6, one with σ = 6 loses 1 dB.
 */
const FITTED = 4.6;
const MOST_FITTED = 1 / 3;
/** The slopes are averaged over at most this many values. */
const SAMPLES = 2 ** 20;

function fittedShare({ kernel, factor = [] }: Optics, channels: boolean): number {
  const [sum, squares] = [1, 2].map((power) => kernel.data.reduce((total, tap) => total + Math.abs(tap) ** power, 0));
  const kernels = channels ? kernel.shape[0] : 1;
  return Math.min(MOST_FITTED, (FITTED * sizeOf(factor) * kernels * squares) / sum ** 2);
}

/**
 * Noise of σ in a value v is σ·f′(v) in its light f(v). The share φ of it that is fitted is traded for smoothness, and
 * at the highlights' variance that trade would flatten the shadows. So the variance allowed is
 * σ²·((1 − φ)·mean(f′²) + φ/mean(1/f′)²). Light is measured in units that make this σ², so σ and ε stay as they are.
 */
export function linearLight({ y, channels, codes }: Picture, curve: Curve, white: number, optics: Optics): LinearLight {
  let [squares, inverses, count] = [0, 0, 0];
  const step = Math.ceil(codes.length / SAMPLES) | 1;
  for (let i = codes.indexOf(USED); i < codes.length; i += step) {
    if (codes[i] !== USED) continue;
    const slope = curve.slope(y.data[i] / white);
    [squares, inverses, count] = [squares + slope ** 2, inverses + 1 / slope, count + 1];
  }
  const fitted = fittedShare(optics, channels);
  const unit = white / Math.sqrt(((1 - fitted) * squares) / count + fitted * (count / inverses) ** 2);
  return {
    decode(picture) {
      const { data } = picture;
      for (let i = 0; i < data.length; i++) data[i] = unit * curve.decode(data[i] / white);
      return picture;
    },
    encode: (picture) => ({
      ...picture,
      data: picture.data.map((light) => white * curve.encode(Math.max(light, 0) / unit)),
    }),
    note: `Solved in linear light, with white at ${white}.`,
  };
}
