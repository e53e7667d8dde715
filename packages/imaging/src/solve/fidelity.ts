// The constraint that ties the picture to the data, and its radius.
import {
  handOver,
  InputError,
  norm,
  type Prox,
  proxAtomOf,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  sizeOf,
  type Tensor,
  zeros,
} from "@csalsa/core";
import { l2Ball, poissonBall } from "@csalsa/prox";
import { addBackground, type Measurement } from "../model/measurement.ts";
import type { PictureOptions, TaskOptions } from "../model/options.ts";
import { epsilonFor } from "../noise/epsilon.ts";

export interface Fidelity {
  readonly prox: Prox;
  /** Absent for Poisson noise. */
  readonly sigma?: number;
  readonly epsilon: number;
  /** ε as a share of the norm of integer data or of those of a costly operator, and 0 for any other. */
  readonly relativeNoise: number;
}

/** The observed entries of an array in the data's shape, in the order in which `mask` gives them. */
export function observedPart(values: Tensor, observed?: Tensor): Tensor {
  if (!observed) return values;
  const [all, pattern] = [values.data, observed.data];
  const data = new Float64Array(all.length);
  let count = 0;
  for (let plane = 0; plane < all.length; plane += pattern.length) {
    for (let i = 0; i < pattern.length; i++) if (pattern[i] !== 0) data[count++] = all[plane + i];
  }
  return { field: values.field, shape: [(count * pattern.length) / all.length], data: data.subarray(0, count) };
}

/** The observed counts, and their means where the picture is dark. */
export function countModelOf(
  { y, channels, observed }: Measurement,
  options: TaskOptions,
): Record<"counts" | "background", Tensor<"real">> {
  const counts = observedPart(y, observed) as Tensor<"real">;
  const negative = counts.data.find((count) => count < 0);
  if (y.field === "complex" || negative !== undefined) {
    const found = y.field === "complex" ? "are complex" : `hold ${negative}`;
    const remedy = y.field === "complex" ? "use Gaussian noise" : "use Gaussian noise, or give readNoise";
    throw new InputError(`Poisson noise needs counts, zero or more, but the data ${found}; ${remedy}`);
  }
  const levels = zeros(y);
  addBackground(levels, channels, options.background, 1);
  return { counts, background: observedPart(levels, observed) as Tensor<"real"> };
}

function poissonFidelity(measurement: Measurement, options: TaskOptions): Fidelity {
  const model = countModelOf(measurement, options);
  const prox = poissonBall({ ...model, bound: options.epsilon && options.epsilon * (options.strength ?? 1) ** 2 });
  return { prox, epsilon: proxAtomOf(prox).bound as number, relativeNoise: 0 };
}

export function checkNoiseOptions(options: PictureOptions): void {
  const { noise = "gaussian", strength = 1, noiseFloor = 0, sigma, epsilon } = options;
  requireNonNegative("noiseFloor", noiseFloor);
  requireOneOf("noise", noise, ["gaussian", "poisson"]);
  requirePositive("strength", strength);
  requireNonNegative("sigma", sigma ?? 0);
  requireNonNegative("epsilon", epsilon ?? 0);
  if (sigma !== undefined && epsilon !== undefined) {
    throw new InputError("give sigma or epsilon, not both: each sets the other");
  }
  if (noise === "poisson" && sigma !== undefined) {
    throw new InputError("Poisson noise has no sigma: its size follows from the counts. Use strength to change it");
  }
  if (options.bestRadius && epsilon !== undefined) {
    throw new InputError("give bestRadius or epsilon, not both: epsilon is the radius");
  }
}

/** The ball that `sigma` or `epsilon` gives, times `strength`. Counts need neither, and get their expected deviance. */
export function fidelityOf(measurement: Measurement, options: TaskOptions, costly = false): Fidelity {
  if (options.noise === "poisson") return poissonFidelity(measurement, options);
  const { strength = 1, sigma = 0 } = options;
  const center = observedPart(measurement.y, measurement.observed);
  const perSigma = epsilonFor(1, sizeOf(center.shape) - (measurement.anchors ?? 0));
  const epsilon = strength * (options.epsilon ?? sigma * perSigma);
  return {
    prox: l2Ball({ center: handOver(center), radius: epsilon }),
    sigma: strength * (options.epsilon === undefined ? sigma : options.epsilon / perSigma),
    epsilon,
    relativeNoise: costly || measurement.quantum > 0 ? epsilon / norm(center) : 0,
  };
}
