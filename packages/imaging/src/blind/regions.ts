// The parts of a picture on which its blur is estimated: grey, in linear light, and without what is not data.
import { sizeOf, type Tensor } from "@csalsa/core";
import type { PictureOptions } from "../model/options.ts";
import { curveOf } from "../model/transfer.ts";
import { roundingSigma } from "../noise/epsilon.ts";
import { estimateTaskNoise, noiseOfPicture } from "../noise/estimate.ts";
import { isPage } from "../screen/clipping.ts";
import type { Source } from "../screen/source.ts";
import { surveyPicture } from "../screen/survey.ts";
import type { Scene } from "./alternate.ts";
import { clearOf, type Regions } from "./pyramid.ts";
import { edgeVariances } from "./verdict.ts";

/** The regions hold about this many pixels together, which bounds the time of an estimate. */
const PIXELS = 2 ** 18;
/** A region has this side at least, and is this many kernels wide. */
const [LEAST_SIDE, KERNELS] = [256, 5];
/** At most this many places are tried along each axis. */
const PLACES = 7;
/** A region's score falls with the share of it that is data, to this power: a tenth that is clipped halves it. */
const INTACT = 6;
/** The fringe of a lamp's clipped trail passes for a sharp edge. With it, three JPEGs of three gave a wrong kernel. */
const FRINGE = 2;

/** The first places of windows that are spread evenly over a length, and overlap by half at most. */
function placesAlong(length: number, side: number): number[] {
  const count = Math.min(PLACES, Math.floor((2 * (length - side)) / side) + 1);
  const gap = (length - side) / (count < PLACES ? count - 1 : count);
  return Array.from({ length: count }, (_, i) =>
    Math.round((length - side) / 2 + (count > 1 ? (i - (count - 1) / 2) * gap : 0)),
  );
}

function scoreOf(region: Regions): number {
  const intact = region.data.reduce((count, value) => count + Number(!Number.isNaN(value)), 0) / region.data.length;
  return edgeVariances(region)[0] * intact ** INTACT;
}

/** `source` is [rows, columns] after any axes of channels or of length one. It pauses after each place that it tries.
 * `taskSigma` is the noise as a restoration sees it, before the channels are averaged. */
export function* sceneOf(
  source: Source,
  size: number,
  options: PictureOptions,
): Generator<void, Scene & { readonly taskSigma: number }> {
  const curve = curveOf(options.transfer);
  const { white, ceiling = Infinity, outline, inner } = surveyPicture(source, options);
  const clipped = outline && isPage(outline, true) ? Infinity : ceiling;
  const leading = source.shape.slice(0, -2);
  const channels = sizeOf(leading);
  const { top = 0, left = 0, bottom = source.shape.at(-2)!, right = source.shape.at(-1)! } = inner ?? {};
  const whole = [bottom - top, right - left];
  const sides =
    sizeOf(whole) <= PIXELS ? whole : whole.map((length) => Math.min(length, Math.max(LEAST_SIDE, KERNELS * size)));
  const pixels = sizeOf(sides);

  const blockAt = ([row, column]: readonly number[]): Tensor =>
    source.read([...leading.map(() => 0), top + row, left + column], [...leading, ...sides]);

  function greyAt(place: readonly number[]): Regions {
    const values = blockAt(place).data;
    const shape = [1, ...sides];
    const [data, highlights] = [new Float64Array(pixels), new Float64Array(pixels)];
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= clipped) highlights[i % pixels] = NaN;
      data[i % pixels] += (curve ? white * curve.decode(values[i] / white) : values[i]) / channels;
    }
    const clear = clearOf({ field: "real", shape, data: highlights }, FRINGE);
    return { field: "real", shape, data: data.map((value, i) => (clear[i] ? value : NaN)) };
  }

  const [rows, columns] = whole.map((length, axis) => placesAlong(length, sides[axis]));
  const tried: { place: number[]; score: number }[] = [];
  for (const place of rows.flatMap((row) => columns.map((column) => [row, column]))) {
    tried.push({ place, score: scoreOf(greyAt(place)) });
    yield;
  }
  const chosen: number[][] = [];
  for (const { place, score } of tried.sort((a, b) => b.score - a.score)) {
    const overlaps = chosen.some((other) => other.every((first, axis) => Math.abs(first - place[axis]) < sides[axis]));
    if (chosen.length === 0 || (score > 0 && !overlaps && (chosen.length + 1) * pixels <= PIXELS)) chosen.push(place);
  }

  const regions: Regions = {
    field: "real",
    shape: [chosen.length, ...sides],
    data: new Float64Array(chosen.length * pixels),
  };
  chosen.forEach((place, i) => regions.data.set(greyAt(place).data, i * pixels));
  const { quantum = 0, noiseFloor } = options;
  const { sigma } = noiseOfPicture({ y: regions, channels: true, quantum });
  const { sigma: taskSigma } = estimateTaskNoise(
    blockAt(chosen[0]),
    { channels: options.channels, quantum, noiseFloor },
    true,
  );
  return { regions, taskSigma, sigma: Math.max(sigma || 0, roundingSigma(quantum) / Math.sqrt(channels)) };
}
