// Between the values that a file stores and the light that a lens blurs.
import { InputError } from "@csalsa/core";

/** How values encode light: by the sRGB curve, not at all, or as light = value^gamma. */
export type Transfer = "srgb" | "linear" | number;

/** Each works on values from 0 to 1. */
export interface Curve {
  decode(value: number): number;
  encode(light: number): number;
  /** The derivative of `decode`. */
  slope(value: number): number;
}

/** IEC 61966-2-1. */
const SRGB: Curve = {
  decode: (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4),
  encode: (light) => (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055),
  slope: (value) => (value <= 0.04045 ? 1 / 12.92 : (2.4 / 1.055) * ((value + 0.055) / 1.055) ** 1.4),
};

/** A power's slope at black is zero or infinite, so it is taken no nearer than where sRGB turns straight. */
const TOE = 0.04045;

/** Absent for linear data. */
export function curveOf(transfer: Transfer = "linear"): Curve | undefined {
  if (transfer === "linear" || transfer === 1) return undefined;
  if (transfer === "srgb") return SRGB;
  if (typeof transfer !== "number" || !(transfer >= 0.1 && transfer <= 10)) {
    throw new InputError(`transfer must be srgb, linear or a gamma from 0.1 to 10, such as 2.2, but is ${transfer}`);
  }
  return {
    decode: (value) => Math.sign(value) * Math.abs(value) ** transfer,
    encode: (light) => Math.sign(light) * Math.abs(light) ** (1 / transfer),
    slope: (value) => transfer * Math.max(value, TOE) ** (transfer - 1),
  };
}
