// The levels of noise at which the non-local prior filters, and the weight of the data against it.
// The figures are means over crops of twelve of scikit-image's pictures, under four blurs, two masks, upscaling and MRI.
import {
  adjoint,
  applyUntyped,
  type ComputeOptions,
  type LinearOp,
  norm,
  randomTensor,
  sizeOf,
  spaceOf,
  type Tensor,
} from "@csalsa/core";
import { gradient } from "@csalsa/operators";

/** The first level, in root mean square gradients of the first estimate. From 1, blurs lose up to 0.4 dB; 8 gains nothing. */
const FIRST_LEVEL = 4;
/** The last level without noise, in the same unit. At 0.6 MRI loses 0.2 dB. */
const LAST_LEVEL = 0.2;
/** Thresholds at so many levels. With 3, a box blur loses 0.2 dB; 6 and 8 gain nothing. */
const LEVELS = 4;
/** At each level. Twice as many gain 0.03 dB. */
const ITERATIONS = 3;
/**
 * The data count 1/share^this times as much as their noise says, where they measure only a share of the picture.
 * No one factor serves: 2 loses 1.3 dB where a fifth of noisy pixels is missing, and 1 up to 1 dB under a blur.
 */
const TRUST = 0.3;

/** A few iterations under one filter. */
export interface Round {
  /** The σ that the filter removes. The penalty is 1/level². */
  readonly level: number;
  readonly iterations: number;
  /** Whether the patches are matched anew, on the latest estimate. */
  readonly regroups: boolean;
  /** Whether the latest estimate gives Wiener's gains, in place of a threshold. */
  readonly wiener: boolean;
}

/** BᴴB, taken as `gain` on a `share` of the picture's dimensions and zero on the rest. That is exact for a mask. */
export interface Reach {
  readonly gain: number;
  readonly share: number;
}

/** From the first two moments of BᴴB's eigenvalues, by one seeded probe. */
export function reachOf(operator: LinearOp, compute: ComputeOptions): Reach {
  const probe = randomTensor(operator.domain, 1);
  const seen = applyUntyped(operator, probe, compute);
  const gain = (norm(applyUntyped(adjoint(operator), seen, compute)) / norm(seen)) ** 2;
  return gain > 0 ? { gain, share: (norm(seen) / norm(probe)) ** 2 / gain } : { gain: 1, share: 1 };
}

/** The weight of ½‖Bx − y‖². */
export const dataWeight = (sigma: number, { share }: Reach): number => share ** -TRUST / sigma ** 2;

/** The level falls from the size of the picture's edges to that of the noise, and Wiener's filter ends the run. */
export function roundsFrom(first: Tensor, sigma: number, { gain }: Reach, compute: ComputeOptions): Round[] {
  const axes = [2, 1].map((back) => first.shape.length - back);
  const edges = norm(applyUntyped(gradient(spaceOf(first), { axes }), first, compute)) / Math.sqrt(sizeOf(first.shape));
  // A constant picture without noise is kept at any level.
  const last = Math.hypot(sigma / Math.sqrt(gain), LAST_LEVEL * edges) || 1;
  const fall = Math.max(1, (FIRST_LEVEL * edges) / last);
  return Array.from({ length: LEVELS + 1 }, (_, i) => ({
    level: last * fall ** Math.max(0, 1 - i / (LEVELS - 1)),
    iterations: ITERATIONS,
    regroups: i % 2 === 0,
    wiener: i === LEVELS,
  }));
}
