// What a camera's counts say of themselves. They are offset + gain·photons + read noise, so their variance is
// gain·(level − offset) + readNoise².
import type { Tensor } from "@csalsa/core";
import { rounded } from "../model/notes.ts";
import type { CountLevels, PictureOptions } from "../model/options.ts";
import { type Band, transferCurveOf } from "./transfer-curve.ts";

export interface CountSurvey {
  readonly levels: CountLevels;
  readonly notes: string[];
  readonly warnings: string[];
}

/** A variance may be off by this factor, and by so many of its standard errors. */
const [MOST_FACTOR, ERRORS] = [1.4, 4];
/** The ground is the level that this share of the blocks lies below. */
const GROUND = 0.1;

interface Camera {
  readonly offset: number;
  readonly gain: number;
  readonly readNoise: number;
}

const varianceAt = (level: number, { offset, gain, readNoise }: Camera): number =>
  gain * Math.max(0, level - offset) + readNoise ** 2;

/** A texture adds to the variance, so too much of it counts only where it is white. */
function misfits({ mean, variance, white, samples }: Band, camera: Camera): boolean {
  const expected = varianceAt(mean, camera);
  if (expected === 0) return false;
  // Sparse photons scatter more than a Gaussian does.
  const error = Math.sqrt((2 + camera.gain ** 2 / expected / 4) / samples);
  const excess = Math.log(variance / expected);
  return (excess < 0 || white) && Math.abs(excess) > Math.log(MOST_FACTOR) + ERRORS * error;
}

/** The line through the variances, as a gain and the level at which it meets zero. */
function suggestion(bands: readonly Band[]): string {
  const usable = bands.filter(({ white }) => white);
  const weights = usable.map(({ variance }) => 1 / (variance + usable.at(-1)!.variance / 10) ** 2);
  const average = (of: (band: Band) => number): number =>
    usable.reduce((sum, band, i) => sum + weights[i] * of(band), 0) / weights.reduce((a, b) => a + b, 0);
  const [level, noise] = [average(({ mean }) => mean), average(({ variance }) => variance)];
  const gain = average((band) => (band.mean - level) * band.variance) / average(({ mean }) => (mean - level) ** 2);
  if (!(gain > 0 && usable.at(-1)!.variance > 2 * usable[0].variance)) return "";
  const zero = Math.round(level - noise / gain);
  return ` (the variance grows about as for a gain of ${Number(gain.toPrecision(2))}, from zero at a level of ${zero})`;
}

function warningsOf(bands: readonly Band[], camera: Camera): string[] {
  const [darkest] = bands;
  if (darkest && darkest.mean < camera.offset - Math.sqrt(darkest.variance) - camera.gain / 16) {
    const levels = `about ${rounded(darkest.mean)}, below the offset of ${camera.offset}`;
    return [`the darkest parts of the picture lie at ${levels}, so faint light is lost; lower the offset`];
  }
  const band = bands.find((each) => misfits(each, camera));
  if (!band) return [];
  const [found, expected] = [band.variance, varianceAt(band.mean, camera)].map(rounded);
  return [
    `the noise is not that of photons: at a level of ${rounded(band.mean)} its variance is ${found}, not ${expected}` +
      `${suggestion(bands)}. Give the camera's offset, gain and read noise, or use Gaussian noise`,
  ];
}

/** The light of the ground, and that of the objects on it, to which each block adds in proportion to its own. */
function lightOf(photons: Float64Array): Pick<CountLevels, "ground" | "signal"> {
  const ground = Math.max(0, photons[Math.floor(GROUND * photons.length)]);
  let [sum, squares] = [0, 0];
  for (const level of photons)
    if (level > ground) [sum, squares] = [sum + level - ground, squares + (level - ground) ** 2];
  return { ground, signal: squares / sum || 0 };
}

/** `y` is in the camera's units, and NaN where it is not data. Its negative values are for the task to refuse. */
export function surveyCounts(y: Tensor, options: PictureOptions): CountSurvey {
  const { offset = 0, gain = 1, channels = false } = options;
  const { bands, levels } = transferCurveOf(y, channels);
  const estimates = options.readNoise === undefined && options.offset !== undefined && y.data.some((v) => v < offset);
  function estimate(): number {
    if (bands.length > 0) {
      return Math.sqrt(Math.max(0, bands[0].variance - varianceAt(bands[0].mean, { offset, gain, readNoise: 0 })));
    }
    const below = y.data.filter((value) => value < offset);
    return Math.sqrt(below.reduce((sum, value) => sum + (offset - value) ** 2, 0) / below.length);
  }
  const readNoise = estimates ? estimate() : (options.readNoise ?? 0);
  const values = levels.length > 0 ? levels : y.data.filter((value) => !Number.isNaN(value)).sort();
  return {
    levels: { readNoise, ...lightOf(values.map((level) => (level - offset) / gain)) },
    notes:
      estimates && readNoise > 0
        ? [`Values lie below the offset, so the read noise was estimated, as ${rounded(readNoise)}.`]
        : [],
    warnings: warningsOf(bands, { offset, gain, readNoise }),
  };
}
