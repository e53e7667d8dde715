import type { Picture } from "./picture.ts";

/**
 * Deblurring a photograph of quality 60 to 95 did best at 0.4 to 0.9. Too much costs at most 1 dB; too little costs up to
 * 20 dB. The steps themselves overstate the error, since most fine coefficients of a blurred picture are near zero anyway.
 */
const SIGMA_PER_ROOT_STEP = 0.7;

/**
 * The least σ to assume for a JPEG, which rounds the fine details away that noise is estimated from: 0.7·√q, where q is the
 * mean step of the four coarsest coefficients of its brightness. It is the tasks' `noiseFloor`. Absent for other files.
 */
export function compressionNoise({ quantisation }: Pick<Picture, "quantisation">): number | undefined {
  const table = quantisation?.[0]?.table;
  return table && SIGMA_PER_ROOT_STEP * Math.sqrt((table[0] + table[1] + table[8] + table[9]) / 4);
}
