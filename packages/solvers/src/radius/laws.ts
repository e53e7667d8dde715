// What the choice of a radius needs of Gaussian and of Poisson noise.
import { dot, handOver, mix, type Prox, type Tensor } from "@csalsa/core";
import { l2Ball, poisson, poissonBall, squaredL2 } from "@csalsa/prox";
import type { Result } from "../problem/result.ts";

/** Data that were moved at random, so that the fit can be differentiated. */
export interface Perturbation {
  readonly data: Tensor;
  /** The degrees of freedom, from the solutions for the given and the moved data. */
  freedom(x: Tensor, moved: Tensor): number;
}

export interface Law {
  readonly data: Tensor;
  /** Whether the data are counts, whose misfit is a deviance with variance 1. */
  readonly poisson: boolean;
  ball(radius: number): Prox;
  /** ½·weight·misfit */
  penalty(data: Tensor, weight: number): Prox;
  /** ‖Bx − y‖², or the deviance, for a result under that penalty. */
  misfit(result: Result): number;
  /** The gradient of half the misfit under noise of σ = 1 with these signs. */
  gradient(signs: Float64Array): Float64Array;
  /** `pulled` is Bᴴ of that gradient. */
  perturb(random: { signs: Float64Array; pulled: Tensor; uniform: () => number }, sigma: number): Perturbation;
}

/** The data move by this share of σ: little enough for a derivative, and far above the rounding of float32. */
const STEP = 0.1;

/** The degrees of freedom are the mean of ⟨b, B(x(y + δb) − x(y))⟩/δ over signs b (Ramani, Blu and Unser). */
export function gaussianLaw(center: Tensor): Law {
  return {
    data: center,
    poisson: false,
    ball: (radius) => l2Ball({ center: handOver(center), radius }),
    penalty: (data, weight) => squaredL2({ center: handOver(data), weight }),
    misfit: ({ residual }) => residual ** 2,
    gradient: (signs) => signs,
    perturb: ({ signs, pulled }, sigma) => ({
      data: { ...center, data: mix(1, center.data, STEP * sigma, signs) },
      freedom: (x, moved) => (dot(pulled.data, moved.data) - dot(pulled.data, x.data)) / (STEP * sigma),
    }),
  };
}

/** The share of the counts that lose one. */
const THINNED = 0.1;
/** An unfinished solve can leave a mean at or below zero under a count. It is taken as this share of the count. */
const LEAST_MEAN = 0.01;

/**
 * The degrees of freedom of a deviance are Σ y·log(mean(y)/mean(y − 1)), by Hudson's identity. A derivative in place of
 * that difference loses 5 dB at one count in a pixel.
 */
export function poissonLaw(counts: Tensor<"real">, levels: Float64Array, forward: (x: Tensor) => Tensor): Law {
  const [y, background] = [counts.data, { ...counts, data: levels }];
  const meansOf = (x: Tensor): Float64Array =>
    forward(x).data.map((value, i) => Math.max(value + levels[i], LEAST_MEAN * y[i]));
  return {
    data: counts,
    poisson: true,
    ball: (bound) => poissonBall({ counts, background, bound }),
    penalty: (data, weight) => poisson({ counts: data as Tensor<"real">, background, weight }),
    misfit: ({ x }) =>
      2 * meansOf(x).reduce((sum, mean, i) => sum + mean - y[i] + (y[i] > 0 ? y[i] * Math.log(y[i] / mean) : 0), 0),
    gradient: (signs) => signs.map((sign, i) => sign / Math.sqrt(y[i] + 1)),
    perturb({ uniform }) {
      // The others gain a little, so that the changes have mean zero and those of neighbours cancel.
      const changes = y.map(() => THINNED - Number(uniform() < THINNED));
      return {
        data: { ...counts, data: y.map((count, i) => count + Math.min(1, count) * changes[i]) },
        freedom(x, moved) {
          const [before, after] = [meansOf(x), meansOf(moved)];
          const each = (i: number): number => Math.max(1, y[i]) * changes[i] * Math.log(after[i] / before[i]);
          return y.reduce((sum, count, i) => (count > 0 ? sum + each(i) : sum), 0) / (THINNED * (1 - THINNED));
        },
      };
    },
  };
}
