// Deblurring a volume of photon counts with TV. Choosing a radius and then meeting it takes hundreds of iterations there,
// on a grid that cannot be cut into crops. So the misfit is a penalty, whose weight follows from the counts and the PSF:
//
//     minimise TV(x) + weight·Σ m − y + y·log(y/m),  x ≥ 0
//
// The figures are from the benchmark's beads, filaments and cells, under widefield, confocal and Gaussian PSFs, with
// 30 to 1000 photons in the brightest voxel.
import { applyUntyped, dot, type Tensor } from "@csalsa/core";
import { poisson } from "@csalsa/prox";
import type { Problem, Result, SolveOptions } from "@csalsa/solvers";
import { reframed } from "../model/margin.ts";
import type { Measurement } from "../model/measurement.ts";
import type { CountLevels, PictureOptions } from "../model/options.ts";
import { countModelOf, type Fidelity } from "./fidelity.ts";
import type { Method } from "./method.ts";
import { penalisedMethod } from "./penalised.ts";

/**
 * The weight grows with this power of the squared ratio of signal to noise. At 0.6 times the weight that results,
 * filaments lose 2 dB; at 1.4 times, dim beads lose 0.5.
 */
const GROWTH = 0.3;
/**
 * This share of the objects' variance is added to the counts and to their means, as for read noise. Without it the
 * curvature in the dark has no bound: the pictures are the same to 0.2 dB, but the objective never settles.
 */
const PEDESTAL = 0.2;
/**
 * Fixed, in units of the stiffness of TV and of the data's curvature. The picture settles in 20 to 40 iterations. The
 * solver's sweep rises before the lost frequencies are back, and is 2 dB behind after 60.
 */
const PENALTIES = { variation: 2, counts: 0.7, bound: 6 };
/** Whether deblurring data with these sizes of their spatial axes takes this way. */
export function isVolumeOfCounts(
  sizes: readonly number[],
  options: Pick<PictureOptions, "noise" | "epsilon" | "bestRadius" | "chosen" | "nonnegative"> & {
    regularizer?: string;
    normalizePsf?: boolean;
  },
): boolean {
  const { noise, regularizer = "tv", epsilon, bestRadius, chosen, nonnegative = true, normalizePsf = true } = options;
  const byDefault = regularizer === "tv" && epsilon === undefined && !bestRadius && !chosen;
  return noise === "poisson" && byDefault && nonnegative && normalizePsf && sizes.filter((size) => size > 1).length > 2;
}

export interface Volume {
  /** It sums to 1 in each channel. */
  readonly kernel: Tensor;
  readonly levels: CountLevels;
}

/** Rounding can leave a mean at or below zero under a count. It is taken as this share of the count. */
const LEAST_MEAN = 1e-6;

export const VOLUME_NOTE = "The weight of the data was set from their counts and the PSF.";

function scalesOf(channels: boolean, { kernel, levels }: Volume, options: PictureOptions) {
  const [{ strength = 1, spacing = 1, gain = 1 }, { ground, signal, readNoise }] = [options, levels];
  const variance = ground + signal + (readNoise / gain) ** 2 || 1;
  // How much of white noise the blur passes, and the unit in which TV measures lengths.
  const passed = Math.sqrt(dot(kernel.data, kernel.data) / (channels ? kernel.shape[0] : 1));
  const unit = Math.min(...[spacing].flat());
  const clarity = Math.max(1, signal ** 2 / variance) ** GROWTH;
  // The second derivative of the data's term at the objects.
  const curvature = clarity / (Math.sqrt(variance) * passed * unit * strength ** 2);
  return { variance, curvature, unit, stiffness: (2 * passed) / Math.sqrt(variance) };
}

/** The data's term. */
export function weighedCounts(data: Measurement, volume: Volume, options: PictureOptions): Omit<Fidelity, "epsilon"> {
  const { counts, background } = countModelOf(data, options);
  const { variance, curvature } = scalesOf(data.channels, volume, options);
  const raised = (values: Tensor<"real">): Tensor<"real"> => ({
    ...values,
    data: values.data.map((value) => value + PEDESTAL * variance),
  });
  const weight = curvature * (1 + PEDESTAL) * variance;
  return {
    prox: poisson({ counts: raised(counts), background: raised(background), weight }),
    relativeNoise: 1 / Math.sqrt(variance),
  };
}

/** Solves TV + that term + non-negativity, and gives the result the deviance of the counts as its residual. */
export function volumeMethod(problem: Problem, data: Measurement, volume: Volume, options: PictureOptions): Method {
  const { curvature, stiffness, unit } = scalesOf(data.channels, volume, options);
  const { variation, counts: ofCounts, bound } = PENALTIES;
  const penalty = [variation * stiffness * unit, ofCounts * curvature, (bound * stiffness) / unit];

  function radiusOf(result: Result, { precision, threads }: SolveOptions): number {
    const { counts, background } = countModelOf(data, options);
    const [predicted, y] = [applyUntyped(problem.terms[1].operator, result.x, { precision, threads }), counts.data];
    let residual = 0;
    for (let i = 0; i < y.length; i++) {
      const mean = Math.max(predicted.data[i] + background.data[i], LEAST_MEAN * y[i]);
      residual += 2 * (mean - y[i] + (y[i] && y[i] * Math.log(y[i] / mean)));
    }
    return residual;
  }

  return penalisedMethod({ problem, penalty, radiusOf, shown: (x) => reframed(x, data.y.shape) });
}
