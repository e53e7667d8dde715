// Where a kernel passes nothing, a blurred picture holds only noise. Noise that is not white is stronger there, at the
// frequencies that deblurring amplifies, than in the finest details.
import { adjoint, applyUntyped, realSpace, sizeOf, spaceOf, type Tensor } from "@csalsa/core";
import { fft, pad } from "@csalsa/operators";
import type { Planes } from "../model/planes.ts";
import { median } from "./median.ts";
import { cornersOf } from "./blocks.ts";

/** With blocks of 64, a line's narrow zeros let texture through, and white noise was found up to 4 times too strong. */
const SIDE = 32;
const AREA = SIDE * SIDE;
/** The flattest quarter of so many blocks is used. */
const MOST_BLOCKS = 64;
/** The median of fewer periodograms lies over a tenth below their mean. */
const FEWEST_FLAT = 4;
/** Frequencies are compared in rings this wide. The window spreads each as far. */
const RING = 2;
/** The scene may have this share of a ring's power in the stop band. White noise is then at most 21% too high; at 0.3, 5 times. */
const MOST_LEAK = 0.15;
/** Half of them mirror the others, and a median of fewer than 12 is too uncertain. */
const FEWEST_FREQUENCIES = 24;

/** Hann's, with norm 1. */
const WINDOW = /* @__PURE__ */ Float64Array.from(
  { length: SIDE },
  (_, i) => Math.sin((Math.PI * (i + 0.5)) / SIDE) ** 2 / Math.sqrt((3 * SIDE) / 8),
);

const mean = (values: Float64Array): number => values.reduce((a, b) => a + b) / values.length;
const signed = (index: number, length: number): number => (2 * index > length ? index - length : index);

/** The squared magnitudes of the unitary DFT of each plane. */
function powerOf(planes: Tensor): Float64Array {
  const { data } = applyUntyped(fft(spaceOf(planes), { axes: [-2, -1] }), planes);
  return planes.data.map((_, i) => data[i] ** 2 + data[planes.data.length + i] ** 2);
}

/** The mean periodogram of the flattest blocks without NaN, if there are enough. */
function periodogram(values: Float64Array, planes: Planes): Float64Array | undefined {
  const blocks = cornersOf(values, planes, SIDE, SIDE / 2, MOST_BLOCKS)
    .map((first) => {
      const block = new Float64Array(AREA).map(
        (_, i) => values[first + Math.floor(i / SIDE) * planes.width + (i % SIDE)],
      );
      const level = mean(block);
      const centred = block.map((value) => value - level);
      return { centred, relief: mean(centred.map((value) => value * value)) };
    })
    .filter(({ relief }) => relief > 0)
    .sort((a, b) => a.relief - b.relief);
  if (blocks.length < FEWEST_FLAT) return undefined;
  const count = Math.max(FEWEST_FLAT, blocks.length >> 2);
  const data = new Float64Array(count * AREA).map(
    (_, i) => blocks[Math.floor(i / AREA)].centred[i % AREA] * WINDOW[Math.floor(i / SIDE) % SIDE] * WINDOW[i % SIDE],
  );
  const sums = new Float64Array(AREA);
  powerOf({ field: "real", shape: [count, SIDE, SIDE], data }).forEach((power, i) => (sums[i % AREA] += power));
  return sums.map((sum) => (sum * AREA) / count);
}

/** |H|² as the window sees it, up to a factor: the DFT of the product of their autocorrelations. */
function gainsOf(kernel: Tensor): Float64Array {
  const shape = kernel.shape.map((length) => length + SIDE + Math.max(0, SIDE - length));
  const padded = applyUntyped(pad(spaceOf(kernel), { shape }), kernel);
  const spectrum = new Float64Array(2 * sizeOf(shape));
  spectrum.set(powerOf(padded));
  const { data } = applyUntyped(adjoint(fft(realSpace(shape))), { field: "complex", shape, data: spectrum });
  const overlaps = WINDOW.map((_, lag) => WINDOW.reduce((sum, tap, i) => sum + tap * (WINDOW[i + lag] ?? 0), 0));
  const folded = new Float64Array(AREA);
  data.forEach((value, i) => {
    const [row, column] = [signed(Math.floor(i / shape[1]), shape[0]), signed(i % shape[1], shape[1])];
    if (Math.max(Math.abs(row), Math.abs(column)) >= SIDE) return;
    const at = ((row + SIDE) % SIDE) * SIDE + ((column + SIDE) % SIDE);
    folded[at] += value * overlaps[Math.abs(row)] * overlaps[Math.abs(column)];
  });
  return powerOf({ field: "real", shape: [SIDE, SIDE], data: folded }).map(Math.sqrt);
}

/** The σ of the strongest noise in the stop band of a kernel of two axes, or 0 if it has none or the planes are too small. */
export function stopBandDeviation(values: Float64Array, planes: Planes, kernel: Tensor): number {
  const powers = periodogram(values, planes);
  if (!powers) return 0;
  const gains = gainsOf(kernel);
  const rings = Array.from({ length: SIDE / RING }, (): number[] => []);
  for (let i = 0; i < AREA; i++) {
    rings[Math.floor(Math.hypot(signed(Math.floor(i / SIDE), SIDE), signed(i % SIDE, SIDE)) / RING)].push(i);
  }
  const at = (all: Float64Array, some: number[]): Float64Array => Float64Array.from(some, (i) => all[i]);
  let [scene, strongest] = [Infinity, 0];
  for (let ring = 1; ring <= SIDE / RING / 2; ring++) {
    const own = rings[ring];
    // The scene's power is at most what the data show, and falls at least as 1/frequency.
    scene = Math.min((scene * (ring - 0.5)) / (ring + 0.5), mean(at(powers, own)) / mean(at(gains, own)));
    const leak = MOST_LEAK * median(at(powers, own));
    const stopped = own.filter((i) => gains[i] * scene < leak);
    if (stopped.length < FEWEST_FREQUENCIES) continue;
    strongest = Math.max(strongest, median(at(powers, stopped)) - scene * median(at(gains, stopped)));
  }
  return Math.sqrt(strongest);
}
