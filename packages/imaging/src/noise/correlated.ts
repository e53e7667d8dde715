// Demosaicing and compression smooth the noise, so the finest details hold little of it. Those of twice the size hold it.
import { robustDeviation } from "./median.ts";
import type { Planes } from "../model/planes.ts";
import { cornersOf } from "./blocks.ts";
import { diagonalBand } from "./diagonal-band.ts";

/** The side of a block, which has 9 details at the third scale. */
const SIDE = 32;
const MOST_BLOCKS = 256;
/** Fewer than this leave the third scale's σ uncertain by more than a fifth. */
const FEWEST_FLAT = 4;
/**
 * In the flattest quarter of a picture, demosaiced noise grows by 3.4 to 13 from the first scale to the second, and then
 * by 1.4 to 2. White noise does not grow. Texture that levels off likewise (fur, grass, gravel) first grows by 2.1 to 3.1.
 */
const LEAST_FIRST_GROWTH = 3.3;
const MOST_SECOND_GROWTH = 2;

/** Sums of 2 × 2 values, halved so that white noise keeps its σ. */
function binned(values: Float64Array): Float64Array {
  const side = Math.sqrt(values.length);
  return new Float64Array(values.length / 4).map((_, i) => {
    const at = 2 * (i + Math.floor((2 * i) / side) * (side / 2));
    return (values[at] + values[at + 1] + values[at + side] + values[at + side + 1]) / 2;
  });
}

/** A block at three scales, and how uneven it is at a fourth, which says little of the noise in those. */
function pyramidAt(values: Float64Array, first: number, width: number): { scales: Float64Array[]; relief: number } {
  const scales: Float64Array[] = [new Float64Array(SIDE * SIDE)];
  for (let row = 0; row < SIDE; row++) {
    scales[0].set(values.subarray(first + row * width, first + row * width + SIDE), row * SIDE);
  }
  while (scales.length < 4) scales.push(binned(scales.at(-1)!));
  const coarse = scales.pop()!;
  const mean = coarse.reduce((a, b) => a + b) / coarse.length;
  return { scales, relief: coarse.reduce((sum, value) => sum + (value - mean) ** 2, 0) };
}

/** The σ of the second scale, if the flat parts of these planes show smoothed noise. Blocks with NaN are skipped. */
export function correlatedDeviation(values: Float64Array, planes: Planes): number | undefined {
  const blocks = cornersOf(values, planes, SIDE, SIDE, MOST_BLOCKS)
    .map((first) => pyramidAt(values, first, planes.width))
    .filter(({ relief }) => !Number.isNaN(relief));
  if (blocks.length < FEWEST_FLAT) return undefined;
  const flat = blocks.sort((a, b) => a.relief - b.relief).slice(0, Math.max(FEWEST_FLAT, blocks.length >> 2));
  const [first, second, third] = [0, 1, 2].map((scale) => {
    const bands = flat.map(({ scales }) => [...diagonalBand(scales[scale], [SIDE >> scale, SIDE >> scale])]);
    return robustDeviation(Float64Array.from(bands.flat()));
  });
  return second > LEAST_FIRST_GROWTH * first && third < MOST_SECOND_GROWTH * second ? second : undefined;
}
