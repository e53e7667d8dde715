// From a detector's counts to line integrals, −ln((counts − dark)/(flat − dark)), whose variance is 1/(counts − dark).
import { type ArrayInput, InputError, requireFinite, sameShape, showShape, sizeOf, type Tensor } from "@csalsa/core";
import { DEFECTIVE } from "../model/left-out.ts";
import { readArray, requireFiniteValues } from "../model/measurement.ts";
import { rounded } from "../model/notes.ts";
import { median } from "../noise/median.ts";
import type { Remarks } from "./remarks.ts";
import { airOf } from "./shadow.ts";

/** A column whose flat field is below this share of the median is dead. */
const DEAD = 0.05;
/** Counts within this factor get no weights, which slow the solve. At 4 they gain 0.1 to 1.2 dB, and at 150, 2 to 4. */
const EVEN = 2;
/** The brightest rays pass this share of the beam, at least and at most, if the flat field belongs to the counts. */
const BRIGHTEST = [0.005, 1.5];
/** With more than this share of the rays without counts, the object's densest parts come out too light. */
const STARVED = 0.02;

/** The mean over its frames of a flat or dark field, as [slices, bins]. */
function meanField(name: string, input: ArrayInput | number, { shape }: Tensor): Float64Array {
  const [leading, bins] = [shape.slice(0, -2), shape[shape.length - 1]];
  const mean = new Float64Array(sizeOf(leading) * bins);
  if (typeof input === "number") {
    requireFinite(name, input);
    return mean.fill(input);
  }
  const field = readArray(name, input);
  const own = field.shape.length === shape.length ? field.shape.toSpliced(-2, 1) : field.shape;
  if (
    field.field === "complex" ||
    field.data.length === 0 ||
    ![[...leading, bins], [bins]].some((each) => sameShape(own, each))
  ) {
    throw new InputError(
      `${name} must be real and [${[...leading, "frames", bins].join(", ")}], or that without the frames, to suit the ` +
        `sinogram ${showShape(shape)}, but is ${showShape(field.shape)}`,
    );
  }
  requireFiniteValues(name, field, "set it to zero, which marks a dead column");
  const frames = field.data.length / sizeOf(own);
  return mean.map((_, i) => {
    const first = own.length === 1 ? 0 : Math.floor(i / bins) * frames * bins;
    let sum = 0;
    for (let frame = 0; frame < frames; frame++) sum += field.data[first + frame * bins + (i % bins)];
    return sum / frames;
  });
}

/** The value below which this share of a sample of the values lies. */
function quantile(values: Float64Array, share: number): number {
  const every = Math.ceil(values.length / 8192) | 1;
  const sample = new Float64Array(Math.ceil(values.length / every)).map((_, k) => values[k * every]).sort();
  return sample[Math.floor(share * (sample.length - 1))];
}

export interface Converted extends Remarks {
  /** The counts of the open beam, as [slices, bins]. */
  readonly beam: Float64Array;
}

/** Turns counts into line integrals in place, and marks in `codes` those that have none. */
export function toLineIntegrals(
  y: Tensor,
  codes: Uint8Array,
  flat: ArrayInput | number,
  dark: ArrayInput | number = 0,
): Converted {
  if (y.field === "complex") throw new InputError("flat needs counts, but the sinogram is complex");
  const [views, bins] = y.shape.slice(-2);
  const ground = meanField("dark", dark, y);
  const beam = meanField("flat", flat, y).map((value, i) => value - ground[i]);
  const usual = median(beam.slice());
  if (!(usual > 0)) {
    throw new InputError(
      `flat must be brighter than dark, but their difference is mostly ${rounded(usual)}; are they swapped?`,
    );
  }
  let starved = 0;
  for (let i = 0; i < y.data.length; i++) {
    const column = Math.floor(i / (views * bins)) * bins + (i % bins);
    const [counts, alive] = [y.data[i] - ground[column], beam[column] > DEAD * usual];
    if (alive && counts > 0) y.data[i] = Math.log(beam[column] / counts);
    else [y.data[i], codes[i], starved] = [NaN, DEFECTIVE, starved + Number(alive)];
  }
  if (!codes.includes(0)) {
    throw new InputError(
      "no count is above the dark field; if the sinogram holds line integrals, leave out flat and dark",
    );
  }
  const brightest = Math.exp(-quantile(y.data, 0.01));
  const warnings = [
    ...(brightest < BRIGHTEST[0] || brightest > BRIGHTEST[1]
      ? [
          `the brightest rays have ${rounded(brightest)} times the counts of the flat field, so the two do not belong together; check flat and dark`,
        ]
      : []),
    ...(starved > STARVED * codes.length
      ? [
          `${rounded((100 * starved) / codes.length)}% of the rays have no counts above the dark field, so dense parts come out too light; check flat and dark`,
        ]
      : []),
  ];
  return { beam, warnings };
}

/**
 * 1/σ for each ray, with a mean square of 1, or nothing if they are all about the same. The counts are those that the
 * mean of the 3 × 3 rays around it predicts: its own would give more weight to the noise that raised them.
 */
export function weightsOf({ shape, data }: Tensor, beam: Float64Array): Tensor<"real"> | undefined {
  const [views, bins] = shape.slice(-2);
  const counts = data.map((_, i) => {
    const [view, bin] = [Math.floor(i / bins) % views, i % bins];
    let sum = 0;
    for (let down = -1; down <= 1; down++) {
      const row = view + down >= 0 && view + down < views ? i + down * bins : i;
      sum += data[bin > 0 ? row - 1 : row] + data[row] + data[bin < bins - 1 ? row + 1 : row];
    }
    return Math.max(0, beam[Math.floor(i / (views * bins)) * bins + bin]) * Math.exp(-sum / 9);
  });
  if (quantile(counts, 0.99) < EVEN * quantile(counts, 0.01)) return undefined;
  const mean = counts.reduce((a, b) => a + b) / counts.length;
  return { field: "real", shape, data: counts.map((count) => Math.sqrt(count / mean)) };
}

/**
 * Whether a sinogram is a shadow on a bright ground: nearly every view is darker than its ends, which are level. The
 * line integrals of a tube that is wider than the detector are highest at the ends too, but still rise there.
 */
export function looksLikeCounts(sinogram: Float64Array, bins: number): boolean {
  if (bins < 16) return false;
  const [ends, inner] = [airOf(sinogram, bins), airOf(sinogram, bins, 1)];
  const air = Math.min(...ends);
  const means = new Float64Array(sinogram.length / bins).map(
    (_, view) => sinogram.subarray(view * bins, (view + 1) * bins).reduce((a, b) => a + b) / bins,
  );
  const depth = air - quantile(means, 0.9);
  const rise = Math.min(ends[0] - inner[0], ends[1] - inner[1]);
  return air > 0.7 * quantile(sinogram, 0.98) && depth > 0.01 * air && rise < 0.1 * depth;
}
