// The constraint that ties the picture to the data, and its radius.
import {
  handOver,
  norm,
  InputError,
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
import { rounded } from "../model/notes.ts";
import type { PictureOptions, TaskOptions } from "../model/options.ts";
import { epsilonFor, roundingSigma } from "../noise/epsilon.ts";
import type { NoiseEstimate } from "../noise/level.ts";
import type { Assumptions } from "./task.ts";

export interface Fidelity extends Assumptions {
  readonly prox: Prox;
  /** ε as a share of the norm of integer data, and 0 for any other. */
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

function poissonFidelity({ y, channels, observed }: Measurement, options: TaskOptions): Fidelity {
  if (options.sigma !== undefined) {
    throw new InputError("Poisson noise has no sigma: its size follows from the counts. Use strength to change it");
  }
  const counts = observedPart(y, observed) as Tensor<"real">;
  const negative = counts.data.find((count) => count < 0);
  if (y.field === "complex" || negative !== undefined) {
    const found = y.field === "complex" ? "are complex" : `hold ${negative}`;
    throw new InputError(`Poisson noise needs counts, zero or more, but the data ${found}; use Gaussian noise`);
  }
  const levels = zeros(y);
  addBackground(levels, channels, options.background, 1);
  const model = { counts, background: observedPart(levels, observed) as Tensor<"real"> };
  const ball = poissonBall({ ...model, bound: options.epsilon });
  const expected = proxAtomOf(ball).bound as number;
  const epsilon = expected * (options.strength ?? 1) ** 2;
  const notes = options.epsilon === undefined ? [`The counts are expected to have deviance ${rounded(expected)}.`] : [];
  return {
    prox: epsilon === expected ? ball : poissonBall({ ...model, bound: epsilon }),
    epsilon,
    notes,
    relativeNoise: 0,
  };
}

function estimated(quantum: number, noiseFloor: number, estimate: NoiseEstimate): NoiseEstimate {
  const floor = roundingSigma(quantum);
  if (estimate.sigma >= Math.max(floor, noiseFloor)) return estimate;
  return floor >= noiseFloor
    ? { sigma: floor, source: "the rounding of the data" }
    : { sigma: noiseFloor, source: "the floor that compression or the caller set" };
}

export function fidelityOf(measurement: Measurement, options: PictureOptions, estimate: () => NoiseEstimate): Fidelity {
  const { noise = "gaussian", strength = 1, noiseFloor = 0 } = options;
  requireNonNegative("noiseFloor", noiseFloor);
  requireOneOf("noise", noise, ["gaussian", "poisson"]);
  requirePositive("strength", strength);
  requireNonNegative("sigma", options.sigma ?? 0);
  requireNonNegative("epsilon", options.epsilon ?? 0);
  if (options.sigma !== undefined && options.epsilon !== undefined) {
    throw new InputError("give sigma or epsilon, not both: each sets the other");
  }
  if (noise === "poisson") return poissonFidelity(measurement, options);
  const center = observedPart(measurement.y, measurement.observed);
  const perSigma = epsilonFor(1, sizeOf(center.shape) - (measurement.anchors ?? 0));
  const given = options.epsilon === undefined ? options.sigma : options.epsilon / perSigma;
  const found =
    given === undefined ? estimated(measurement.quantum, noiseFloor, estimate()) : { sigma: given, source: "" };
  const epsilon = strength * (options.epsilon ?? found.sigma * perSigma);
  const notes = found.source ? [`σ was estimated as ${rounded(found.sigma)} from ${found.source}.`] : [];
  const prox = l2Ball({ center: handOver(center), radius: epsilon });
  const relativeNoise = measurement.quantum > 0 ? epsilon / norm(center) : 0;
  return { prox, sigma: strength * found.sigma, epsilon, notes, relativeNoise };
}
