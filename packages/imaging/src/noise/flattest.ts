// Noise that texture does not inflate, after Ponomarenko and others: the highest frequencies of the blocks that have
// the least in their middle ones. White noise is independent in the two, so the selection does not bias it.
import { uniformStream } from "@csalsa/core";
import type { Planes } from "../model/planes.ts";
import { robustDeviation } from "./median.ts";

const SIDE = 8;
const STRIDE = 4;
/** With 768, the worst σ of a small textured picture was 25% too low in place of 16%. */
const MOST_BLOCKS = 1024;
/** A quarter of fewer blocks leaves the median uncertain by over a tenth. */
const FEWEST_BLOCKS = 128;
/** The coefficients whose two frequencies add up to `from` or more, and less than `to`. */
const band = (from: number, to: number): number[] =>
  Array.from({ length: SIDE * SIDE }, (_, at) => at).filter((at) => {
    const frequency = Math.floor(at / SIDE) + (at % SIDE);
    return frequency >= from && frequency < to;
  });
const MIDDLE = /* @__PURE__ */ band(5, 12);
/** On gravel at σ = 5 these give 5.2–6.0, and the finest wavelet band 7.4. */
const HIGHEST = /* @__PURE__ */ band(12, 15);
/** Texture that is flatter than this cannot be told from noise. Taking it off brings grass at σ = 5 from 9.0 to 6.0–7.9. */
const MOST_LEAK = 0.9;

const COSINES = /* @__PURE__ */ Float64Array.from({ length: SIDE * SIDE }, (_, i) => {
  const [k, n] = [Math.floor(i / SIDE), i % SIDE];
  return Math.sqrt((k === 0 ? 1 : 2) / SIDE) * Math.cos((Math.PI * k * (n + 0.5)) / SIDE);
});

/** The DCT of the rows of a block, transposed. */
function transformRows(values: Float64Array, first: number, pitch: number, out: Float64Array): void {
  for (let row = 0, at = first; row < SIDE; row++, at += pitch) {
    for (let k = 0; k < SIDE; k++) {
      let sum = 0;
      for (let n = 0; n < SIDE; n++) sum += COSINES[k * SIDE + n] * values[at + n];
      out[k * SIDE + row] = sum;
    }
  }
}

/** The σ of white noise in the flattest quarter of these planes, or 0 if too few blocks are without NaN. */
export function flattestDeviation(values: Float64Array, { height, width }: Planes): number {
  const [rows, columns] = [height, width].map((length) => Math.max(0, Math.floor((length - SIDE) / STRIDE) + 1));
  const total = (values.length / (height * width)) * rows * columns;
  const [count, uniform] = [Math.min(total, MOST_BLOCKS), uniformStream(1)];
  const [half, spectrum] = [new Float64Array(SIDE * SIDE), new Float64Array(SIDE * SIDE)];
  const [middles, highests] = [new Float64Array(count), new Float64Array(count * HIGHEST.length)];
  for (let i = 0; i < count; i++) {
    const index = Math.floor(((i + uniform()) * total) / count);
    const line = Math.floor(index / columns);
    const row = Math.floor(line / rows) * height + (line % rows) * STRIDE;
    transformRows(values, row * width + (index % columns) * STRIDE, width, half);
    transformRows(half, 0, SIDE, spectrum);
    for (const at of MIDDLE) middles[i] += spectrum[at] ** 2 / MIDDLE.length;
    for (let k = 0; k < HIGHEST.length; k++) highests[i * HIGHEST.length + k] = spectrum[HIGHEST[k]];
  }
  const blocks = Array.from(middles.keys()).filter((i) => !Number.isNaN(middles[i]));
  if (blocks.length < FEWEST_BLOCKS) return 0;
  blocks.sort((a, b) => middles[a] - middles[b]);
  const quarter = blocks.length >> 2;
  const [flat, usual] = [blocks.slice(0, quarter), blocks.slice(quarter, 3 * quarter)].map((some) => {
    const { length } = HIGHEST;
    const own = new Float64Array(some.length * length);
    for (let i = 0; i < own.length; i++) own[i] = highests[some[Math.floor(i / length)] * length + (i % length)];
    return { middle: middles[some[some.length >> 1]], highest: robustDeviation(own) ** 2 };
  });
  // Texture adds this share of its middle frequencies' power to the highest, and noise adds the same to both.
  const leak = Math.min(MOST_LEAK, Math.max(0, (usual.highest - flat.highest) / (usual.middle - flat.middle) || 0));
  return Math.sqrt(Math.max(0, flat.highest - (leak / (1 - leak)) * Math.max(0, flat.middle - flat.highest)));
}
