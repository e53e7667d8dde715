// What the choice of a radius needs of Gaussian and of Poisson noise.
import { handOver, type Prox, type Tensor } from "@csalsa/core";
import { l2Ball, poisson, poissonBall, squaredL2 } from "@csalsa/prox";
import type { Result } from "../problem/result.ts";

export interface Law {
  readonly data: Tensor;
  /** Whether the data are counts, whose variance is known. */
  readonly poisson: boolean;
  ball(radius: number): Prox;
  /** ½·weight·misfit */
  penalty(data: Tensor, weight: number): Prox;
  /** ‖Bx − y‖, or the deviance, for a result under that penalty. */
  radius(result: Result): number;
  /** ‖Bx − y‖². For counts it is in units of their mean variance. */
  squaredError(result: Result): number;
  /** From random signs. */
  probe(signs: Float64Array): Probe;
}

/** The degrees of freedom are the mean of ⟨reading, B(x(y + δ·direction) − x(y))⟩/δ, after Ramani, Blu and Unser. */
export interface Probe {
  readonly direction: Float64Array;
  readonly reading: Float64Array;
  /** The gradient of half the misfit under noise like the direction. */
  readonly gradient: Float64Array;
}

export function gaussianLaw(center: Tensor): Law {
  return {
    data: center,
    poisson: false,
    ball: (radius) => l2Ball({ center: handOver(center), radius }),
    penalty: (data, weight) => squaredL2({ center: handOver(data), weight }),
    radius: ({ residual }) => residual,
    squaredError: ({ residual }) => residual ** 2,
    probe: (signs) => ({ direction: signs, reading: signs, gradient: signs }),
  };
}

/** An unfinished solve can leave a mean at or below zero under a count. It is taken as this share of the count. */
const LEAST_MEAN = 0.01;

/**
 * The squared error of the means is estimated by ‖mean − y‖² + 2·Σ y·∂mean/∂y, less a constant. The deviance has such an
 * estimate too, but the darkest pixels rule it, and it chose up to 5 dB worse.
 */
export function poissonLaw(counts: Tensor<"real">, levels: Float64Array, forward: (x: Tensor) => Tensor): Law {
  const [y, background] = [counts.data, { ...counts, data: levels }];
  const variance = y.reduce((sum, count) => sum + count) / y.length || 1;
  const meansOf = ({ x }: Result): Float64Array =>
    forward(x).data.map((value, i) => Math.max(value + levels[i], LEAST_MEAN * y[i]));
  return {
    data: counts,
    poisson: true,
    ball: (bound) => poissonBall({ counts, background, bound }),
    penalty: (data, weight) => poisson({ counts: data as Tensor<"real">, background, weight }),
    radius: (result) =>
      2 *
      meansOf(result).reduce(
        (sum, mean, i) => sum + Math.max(0, mean - y[i] + (y[i] && y[i] * Math.log(y[i] / mean))),
        0,
      ),
    squaredError: (result) => meansOf(result).reduce((sum, mean, i) => sum + (mean - y[i]) ** 2, 0) / variance,
    // A count moves by less than itself, so it stays a count.
    probe: (signs) => ({
      direction: signs.map((sign, i) => sign * Math.min(y[i], Math.sqrt(y[i]))),
      reading: signs.map((sign, i) => (sign * Math.max(1, Math.sqrt(y[i])) * Math.sign(y[i])) / variance),
      gradient: signs.map((sign) => sign / Math.sqrt(variance)),
    }),
  };
}
