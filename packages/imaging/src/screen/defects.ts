// Hot and dead pixels: spikes that are much sharper than the image of a point.
import { applyUntyped, spaceOf, type Tensor } from "@csalsa/core";
import { pad, subsample } from "@csalsa/operators";
import { DEFECTIVE, FRAME, USED } from "../model/left-out.ts";
import type { Picture } from "../model/missing.ts";
import type { Optics } from "../model/optics.ts";
import { planesIn } from "../model/planes.ts";
import { robustDeviation } from "../noise/median.ts";

/** The 8 neighbours, clockwise from the top left. Entries k and k + 4 are opposite. */
const ROWS = [-1, -1, -1, 0, 1, 1, 1, 0];
const COLUMNS = [-1, 0, 1, 1, 1, 0, -1, -1];

/** A spike is this many σ high at least. Gaussian noise gives fewer than one such in 10⁸ pixels. */
const LEAST_HEIGHT = 7;
/** A spike is this many times as sharp as any part of the kernel, which leaves room for points between pixels. */
const MARGIN = 2;
/** Nor is it less sharp than this, which blurred texture reaches. */
const LEAST_SHARPNESS = 3;
/** Taps below this share of the largest are not searched for spikes: in a measured kernel they are noise. */
const LEAST_TAP = 0.1;
/** The noise is measured at about this many pixels. */
const SAMPLES = 4096;

/** How far a value stands out from its ring of neighbours, and how uneven the ring itself is. */
type Spike = (value: number, ring: Float64Array) => { height: number; roughness: number };

/** One pixel, against the means of opposite neighbours. It shows on a slope too. */
const single: Spike = (value, ring) => {
  let [least, most, bend] = [Infinity, -Infinity, 0];
  for (let k = 0; k < 4; k++) {
    const excess = value - (ring[k] + ring[k + 4]) / 2;
    least = Math.min(least, excess);
    most = Math.max(most, excess);
    bend = Math.max(bend, Math.abs(ring[2 * k + 1] - (ring[2 * k] + ring[(2 * k + 2) % 8]) / 2));
  }
  return { height: Math.max(least, -most, 0), roughness: Math.max(most - least, bend) };
};

/** One of a pair, against the range of the 7 other neighbours. */
const paired: Spike = (value, ring) => {
  const sorted = ring.toSorted();
  return value > sorted[6]
    ? { height: value - sorted[6], roughness: sorted[6] - sorted[0] }
    : { height: Math.max(sorted[1] - value, 0), roughness: sorted[7] - sorted[1] };
};

const SPIKES = [single, paired];

/** The greatest height over roughness in the image of a point, for each kind of spike. */
function sharpnessOf({ kernel: typical, sharpest: kernel = typical, factor }: Optics): number[] {
  const { shape } = kernel;
  const steps = shape.map((size, axis) => Math.min(factor?.[axis] ?? 1, size));
  const offset = shape.map((size, axis) => (size >> 1) % steps[axis]);
  const sampled = applyUntyped(subsample(spaceOf(kernel), { factor: steps, offset }), kernel);
  const rim = shape.map((_, axis) => Number(axis >= shape.length - 2));
  const grown = sampled.shape.map((size, axis) => size + 2 * rim[axis]);
  const { data } = applyUntyped(pad(spaceOf(sampled), { shape: grown, offset: rim }), sampled);
  const least = LEAST_TAP * data.reduce((most, tap) => Math.max(most, Math.abs(tap)), 0);
  const [sharpness, ring] = [SPIKES.map(() => (least > 0 ? 0 : Infinity)), new Float64Array(8)];
  data.forEach((tap, i) => {
    if (Math.abs(tap) <= least) return;
    for (let k = 0; k < 8; k++) ring[k] = data[i + ROWS[k] * grown.at(-1)! + COLUMNS[k]];
    SPIKES.forEach((spike, kind) => {
      const { height, roughness } = spike(tap, ring);
      if (height > 0) sharpness[kind] = Math.max(sharpness[kind], height / roughness);
    });
  });
  return sharpness;
}

/** σ from second differences along the rows, where they are not flat. */
function roughNoiseOf({ data }: Tensor): number {
  const step = Math.ceil(data.length / SAMPLES) | 1;
  const bends: number[] = [];
  for (let i = 1; i < data.length - 1; i += step) {
    const bend = data[i - 1] - 2 * data[i] + data[i + 1];
    if (!Number.isNaN(bend) && (bend !== 0 || data[i] !== data[i - 1])) bends.push(bend / Math.sqrt(6));
  }
  return robustDeviation(Float64Array.from(bends));
}

/** `least` is the least that σ can be. Counts have `gain` times their level as variance, where that is more. */
export function markDefects(picture: Picture, optics: Optics, least: number, gain?: number): void {
  const { y, channels, codes } = picture;
  const { count, height, width } = planesIn(y.shape, channels);
  if (Math.min(height, width) < 3) return;
  const limits = sharpnessOf(optics).map((sharpness) => Math.max(LEAST_SHARPNESS, MARGIN * sharpness));
  if (limits.every((limit) => limit === Infinity)) return;
  const { data } = y;
  const threshold = LEAST_HEIGHT * Math.max(least, roughNoiseOf(y));
  const ring = new Float64Array(8);

  /** A neighbour that is not known takes the value of the opposite one, or else of the next. */
  function readRing(i: number, row: number, column: number): void {
    for (let k = 0; k < 8; k++) {
      const inside =
        row + ROWS[k] >= 0 && row + ROWS[k] < height && column + COLUMNS[k] >= 0 && column + COLUMNS[k] < width;
      const at = i + ROWS[k] * width + COLUMNS[k];
      ring[k] = inside && codes[at] !== FRAME ? data[at] : NaN;
    }
    for (const turn of [4, 1]) for (let k = 0; k < 8; k++) if (Number.isNaN(ring[k])) ring[k] = ring[(k + turn) % 8];
  }

  function isDefect(value: number): boolean {
    const needed = gain ? Math.max(threshold, LEAST_HEIGHT * Math.sqrt(gain * Math.max(value, ring[1], 0))) : threshold;
    return SPIKES.some((spike, kind) => {
      const found = spike(value, ring);
      return found.height > needed && found.height > limits[kind] * found.roughness;
    });
  }

  for (let line = 0, i = 0; line < count * height; line++) {
    const row = line % height;
    const [up, down] = [row > 0 ? -width : width, row < height - 1 ? width : -width];
    for (let column = 0; column < width; column++, i++) {
      // Either kind of spike bends its row or its column by this much, and few other pixels do.
      const along = data[i] - (data[column > 0 ? i - 1 : i + 1] + data[column < width - 1 ? i + 1 : i - 1]) / 2;
      if (Math.abs(along) < threshold && Math.abs(data[i] - (data[i + up] + data[i + down]) / 2) < threshold) continue;
      if (codes[i] !== USED) continue;
      readRing(i, row, column);
      if (isDefect(data[i])) codes[i] = DEFECTIVE;
    }
  }
}
