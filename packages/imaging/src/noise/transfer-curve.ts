// The photon transfer curve: how the variance of a picture's noise grows with its level.
import type { Tensor } from "@csalsa/core";
import { planesIn } from "../model/planes.ts";

/** Blocks of about one level. */
export interface Band {
  readonly mean: number;
  /** Of the finest details, which hold little but noise. */
  readonly variance: number;
  /** Whether coarser details are no stronger, so that the variance is not that of a texture. */
  readonly white: boolean;
  /** How many squares the variance is the mean of. */
  readonly samples: number;
}

export interface TransferCurve {
  /** From dark to bright. Empty if the picture is too small to tell. */
  readonly bands: readonly Band[];
  /** The mean of each block, in rising order. */
  readonly levels: Float64Array;
}

const SIDE = 4;
/** The orthonormal polynomials of degree 1, 2 and 3 on four points. */
const POLYNOMIALS = [
  [-3, -1, 1, 3].map((tap) => tap / Math.sqrt(20)),
  [1, -1, -1, 1].map((tap) => tap / 2),
  [-1, 3, -3, 1].map((tap) => tap / Math.sqrt(20)),
];
/** Products of those down and across a block: three fine ones, then three coarse ones. */
const DEGREES = [23, 32, 33, 13, 31, 22].map((pair) => [Math.floor(pair / 10) - 1, (pair % 10) - 1]);
const MASKS = DEGREES.map(([down, across]) => POLYNOMIALS[down].flatMap((a) => POLYNOMIALS[across].map((b) => a * b)));
const FINE = 3;
const [MOST_BANDS, LEAST_BLOCKS, MOST_BLOCKS] = [8, 32, 2 ** 14];
/** Noise alone exceeds this ratio of coarse to fine details in one band of 30, on 128² pixels. */
const COARSER = 1.2;

interface Block {
  readonly mean: number;
  readonly fine: number;
  readonly coarse: number;
}

function blockAt(data: Float64Array, first: number, width: number): Block {
  const values = new Array<number>(SIDE * SIDE);
  let [mean, fine, coarse] = [0, 0, 0];
  for (let k = 0; k < values.length; k++) mean += values[k] = data[first + (k >> 2) * width + (k & 3)];
  for (let m = 0; m < MASKS.length; m++) {
    let detail = 0;
    for (let k = 0; k < values.length; k++) detail += MASKS[m][k] * values[k];
    if (m < FINE) fine += detail ** 2 / FINE;
    else coarse += detail ** 2 / FINE;
  }
  return { mean: mean / values.length, fine, coarse };
}

function bandOf(blocks: readonly Block[]): Band {
  const meanOf = (part: keyof Block): number => blocks.reduce((sum, block) => sum + block[part], 0) / blocks.length;
  const variance = meanOf("fine");
  return {
    mean: meanOf("mean"),
    variance,
    white: meanOf("coarse") <= COARSER * variance,
    samples: FINE * blocks.length,
  };
}

/** From blocks of 4 × 4 pixels in the last two axes. Those that hold NaN are skipped. */
export function transferCurveOf({ shape, data }: Tensor, channels: boolean): TransferCurve {
  const { count, height, width } = planesIn(shape, channels);
  const [rows, columns] = [height, width].map((length) => Math.floor(length / SIDE));
  const total = count * rows * columns;
  const blocks: Block[] = [];
  // An irrational step does not keep to some of the columns.
  for (
    let place = 0, step = total > MOST_BLOCKS ? total / MOST_BLOCKS + Math.SQRT2 - 1 : 1;
    place < total;
    place += step
  ) {
    const [line, column] = [Math.floor(place / columns), Math.floor(place) % columns];
    const top = Math.floor(line / rows) * height + SIDE * (line % rows);
    const block = blockAt(data, top * width + SIDE * column, width);
    if (!Number.isNaN(block.mean)) blocks.push(block);
  }
  blocks.sort((a, b) => a.mean - b.mean);
  const length = Math.min(MOST_BANDS, Math.floor(blocks.length / LEAST_BLOCKS));
  const edge = (band: number): number => Math.round((band * blocks.length) / length);
  return {
    bands: Array.from({ length }, (_, band) => bandOf(blocks.slice(edge(band), edge(band + 1)))),
    levels: Float64Array.from(blocks, ({ mean }) => mean),
  };
}
