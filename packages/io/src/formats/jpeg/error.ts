// How far a JPEG's rounding has moved its pixels, from its tables and from how many coefficients outlived them.
import type { Quantisation } from "../../picture/picture.ts";

/** Blocks that are looked at. */
const SAMPLES = 512;
/**
 * With these two factors, deblurring 160 photographs of quality 60 to 95 came within 0.6 dB of the best σ on average.
 * In a sharp picture the first estimate counts lost texture, which no smoothing brings back, so the second caps it.
 */
const PER_ROUNDING = 1.2;
const PER_ROOT_STEP = 0.7;

/** The orthonormal DCT, at 8 × frequency + position. */
const COSINES = /* @__PURE__ */ Float64Array.from({ length: 64 }, (_, i) =>
  i < 8 ? Math.sqrt(1 / 8) : Math.cos((Math.PI * (i >> 3) * ((i & 7) + 0.5)) / 8) / 2,
);

/** Transforms the rows, and transposes. */
function alongRows(block: Float64Array): Float64Array {
  const out = new Float64Array(64);
  for (let i = 0; i < 64; i++) for (let k = 0; k < 8; k++) out[i] += COSINES[(i & 56) + k] * block[8 * (i & 7) + k];
  return out;
}

/** The first component of the block whose top left pixel is `first`. */
function blockAt(planes: readonly Float64Array[], weights: number[], first: number, width: number): Float64Array {
  const block = new Float64Array(64);
  weights.forEach((weight, plane) => {
    for (let i = 0; i < 64; i++) block[i] += weight * planes[plane][first + (i >> 3) * width + (i & 7)];
  });
  return block;
}

/**
 * Rounding to steps of q adds the variance q²/12, but less to a coefficient that is near zero anyway, as most are in a
 * blurred picture. If a share p of them is not zero, about √p of that variance arises. The planes are as stored, not turned.
 */
export function compressionNoiseOf(planes: readonly Float64Array[], width: number, first: Quantisation): number {
  const { table, component } = first;
  const weights = component === "y" && planes.length === 3 ? [0.299, 0.587, 0.114] : [1];
  const columns = width >> 3;
  const total = columns * ((planes[0].length / width) >> 3);
  const [taken, kept] = [Math.min(total, SAMPLES), new Float64Array(64)];
  let count = 0;
  for (let i = 0; i < taken; i++) {
    const index = total > taken ? Math.floor(((i + ((i * Math.SQRT2) % 1)) * total) / taken) : i;
    const block = blockAt(planes, weights, 8 * (Math.floor(index / columns) * width + (index % columns)), width);
    // Black bars and clipped highlights are left out of a fit.
    if (block.every((value) => value < 1) || block.every((value) => value > 254)) continue;
    alongRows(alongRows(block)).forEach((value, k) => (kept[k] += Number(Math.abs(value) > table[k] / 2)));
    count++;
  }
  const variance = table.reduce((sum, step, k) => sum + (step ** 2 / 12) * Math.sqrt(count ? kept[k] / count : 1), 0);
  const coarseStep = (table[0] + table[1] + table[8] + table[9]) / 4;
  return Math.min(PER_ROUNDING * Math.sqrt(variance / 64), PER_ROOT_STEP * Math.sqrt(coarseStep));
}
