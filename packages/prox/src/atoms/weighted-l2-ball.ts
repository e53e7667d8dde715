import {
  defineProx,
  finiteTensor,
  lazy,
  lengthOf,
  norm,
  type Prox,
  requireNonNegative,
  type Space,
  type Tensor,
  TRUSTED,
  type Values,
} from "@csalsa/core";
import { nonNegativeTensor, requireShapeOf } from "../shared/parameters.ts";
import { indicate } from "../shared/rounding.ts";
import { l2Ball } from "./l2-ball.ts";
import type { BallOptions } from "./norm-ball.ts";

export interface WeightedL2BallOptions extends BallOptions {
  /** A factor for each entry, zero or more, in the shape of x: for noise that varies, 1/σᵢ. */
  readonly weights: Tensor<"real">;
}

/** Newton's method converges quadratically, so a step this short, against λ, leaves only rounding. */
const SHORT_STEP = 1e-8;
/** It takes a few steps for each decade that the weights span, at worst. */
const MOST_STEPS = 200;

/** The weight of each value, real and imaginary parts alike. */
const onEachPlane = ({ data }: Tensor, space: Pick<Space, "field" | "shape">): Float64Array =>
  new Float64Array(lengthOf(space)).map((_, i) => data[i % data.length]);

/** The centre with its mean in the free entries, whose own values would mislead the first estimate. */
function filled(center: Tensor, { data: w }: Tensor): Tensor {
  const data = center.data.slice();
  const count = w.reduce((total, weight) => total + Math.sign(weight), 0);
  for (let at = 0; at < data.length; at += w.length) {
    const mean = w.reduce((total, weight, i) => total + Math.sign(weight) * data[at + i], 0) / (count || 1);
    w.forEach((weight, i) => (data[at + i] = weight > 0 ? data[at + i] : mean));
  }
  return { ...center, data };
}

/** The λ ≥ 0 at which F(λ) = Σ (wᵢ(xᵢ − cᵢ)/(1 + λwᵢ²))² is radius², by Newton's method on the concave 1/√F. */
function multiplierOf(x: Values, w: Float64Array, c: Float64Array, radius: number, guess: number): number {
  let lambda = guess;
  for (let step = 0; step < MOST_STEPS; step++) {
    let [misfit, slope] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      const gain = w[i] / (1 + lambda * w[i] * w[i]);
      const miss = gain * (x[i] - c[i]);
      misfit += miss * miss;
      slope += miss * miss * gain * w[i];
    }
    const last = lambda;
    lambda = Math.max(0, lambda + (misfit / slope) * (Math.sqrt(misfit) / radius - 1)) || 0;
    if (Math.abs(lambda - last) <= SHORT_STEP * lambda) break;
  }
  return lambda;
}

/**
 * The indicator of ‖weights·(x − center)‖₂ ≤ radius. An entry of weight zero is free.
 *
 * Its proximal map is the projection center + (x − center)/(1 + λ·weights²), for the λ ≥ 0 that meets the radius.
 */
export function weightedL2Ball(options: WeightedL2BallOptions): Prox {
  const radius = options?.radius;
  requireNonNegative("weightedL2Ball: radius", radius);
  const weights = nonNegativeTensor("weightedL2Ball: weights", options.weights);
  const center = options.center && finiteTensor("weightedL2Ball: center", options.center);
  if (center) requireShapeOf("weightedL2Ball: weights", weights, center);
  const weighted = center && { ...center, data: onEachPlane(weights, center).map((w, i) => w * center.data[i]) };
  const reach = radius + (weighted ? norm(weighted) : 0);
  const whitened = { weights, ball: lazy(() => l2Ball({ center: weighted, radius })) };
  return defineProx({
    [TRUSTED]: true,
    name: "weightedL2Ball",
    structure: { bound: radius, anchor: center && filled(center, weights), absolute: !center, whitened },
    prepare(space, { precision }) {
      requireShapeOf("weightedL2Ball: weights", weights, space);
      const [w, c] = [onEachPlane(weights, space), center?.data ?? new Float64Array(lengthOf(space))];
      let lambda = 0;
      function misfit(x: Values): number {
        let squares = 0;
        for (let i = 0; i < x.length; i++) squares += (w[i] * (x[i] - c[i])) ** 2;
        return Math.sqrt(squares);
      }
      return {
        misfit,
        value: (x) => indicate(precision, misfit(x), radius, reach),
        conjugate(p) {
          let [linear, squares] = [0, 0];
          for (let i = 0; i < p.length; i++) {
            linear += p[i] * c[i];
            if (p[i] !== 0) squares += (p[i] / w[i]) ** 2;
          }
          return squares === Infinity ? Infinity : linear + radius * Math.sqrt(squares);
        },
        prox(x, _, out) {
          lambda = radius === 0 ? Infinity : multiplierOf(x, w, c, radius, lambda);
          for (let i = 0; i < x.length; i++) {
            out[i] = lambda === 0 || w[i] === 0 ? x[i] : c[i] + (x[i] - c[i]) / (1 + lambda * w[i] * w[i]);
          }
        },
      };
    },
  });
}
