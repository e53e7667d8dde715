import { type ArrayInput, diagonal, lazy, type LikeInput, likeInput, makeSpace, multiply } from "@csalsa/core";
import { filteredBackProjection } from "../ct/back-projection.ts";
import { weightsOf } from "../ct/counts.ts";
import { fieldOf } from "../ct/field.ts";
import { CT_OPTIONS, type CtOptions } from "../ct/options.ts";
import { together } from "../ct/remarks.ts";
import { projectorOf } from "../ct/scan.ts";
import { readSinogram, removeRings } from "../ct/sinogram.ts";
import { requireKnownOptions } from "../model/options.ts";
import { noiseOfSinogram } from "../noise/sinogram.ts";
import { assemble, type Model } from "../solve/assemble.ts";
import { masked } from "../solve/cropped.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";

export type { CtOptions };

/** On the objects of the quality benchmark it is 2 to 5 dB below TV. */
const FOR_TEXTURES = "in CT the nonlocal regularizer suits only fine textures; on objects with edges, tv is better";

/**
 * Under the weight λ, noise pulls at a pixel by about λσ√views, and TV holds back this much. Cross-validation goes up to
 * 20 where edges are sharper than the pixels, and fits the grid's error. On exact projections of ellipses the limit
 * gains up to 3.7 dB, and on those of our own projector it costs 0.9 dB on average.
 */
const MOST_PULL = 2;

function mostWeight(sigma: number, views: number, { regularizer = "tv", spacing = 1 }: CtOptions): number {
  return regularizer === "tv" ? MOST_PULL / (sigma * Math.sqrt(views) * [spacing].flat().at(-1)!) : Infinity;
}

/** Describes {@link ct} without solving it. */
export function ctTask<Input extends ArrayInput>(input: Input, options: CtOptions = {}): Task<LikeInput<Input>> {
  requireKnownOptions("ct", options, CT_OPTIONS);
  const sinogram = readSinogram(input, options);
  const { measurement: lines, scan, beam } = sinogram;
  const { y, observed } = lines;
  const rings = options.keepRings || options.noise === "poisson" ? {} : removeRings(y, scan);
  const field = fieldOf(sinogram, options);
  const slices = y.shape.slice(0, -2);
  const space = makeSpace(y.field, [...slices, field.side, field.side], "signal");
  const projector = projectorOf(space, scan);
  const weights = beam && weightsOf(y, beam);
  const measurement = weights
    ? { ...lines, y: { ...y, data: y.data.map((value, i) => value * weights.data[i]) } }
    : lines;
  const model: Model = {
    operator: masked(weights ? multiply([diagonal(projector.codomain, weights), projector]) : projector, observed),
    shape: [...slices, field.size, field.size],
    center: scan.center,
    // Pixels do not cast the shadows of real edges.
    inexact: true,
    mostWeight: (sigma) => mostWeight(sigma, scan.radians.length, options),
    ...together(sinogram, rings, field, { warnings: options.regularizer === "nonlocal" ? [FOR_TEXTURES] : [] }),
    start: lazy(() => filteredBackProjection(space, sinogram.views, scan, field.radius)),
    estimateNoise: () => noiseOfSinogram(measurement, scan.source === undefined && !weights ? scan.radians : undefined),
  };
  return assemble(measurement, model, { ...options, nonnegative: field.nonnegative }, (x) => likeInput(x, input));
}

/** The simplest picture whose parallel-beam or fan-beam projections agree with the sinogram, of shape [angles, bins]. */
export function ct<Input extends ArrayInput>(
  sinogram: Input,
  options?: CtOptions & TaskRunOptions<LikeInput<Input>>,
): TaskResult<LikeInput<Input>> {
  return solveAtOnce(ctTask<Input>, sinogram, options);
}
