// Stands a filter with reflecting edges in for a Gramian. The DCT makes it diagonal, as it does the gradient's.
import {
  adjoint,
  applyUntyped,
  gramianOf,
  isScalar,
  type LinearOp,
  lower,
  lowerProduct,
  memoize,
  realSpace,
  type Shape,
  sizeOf,
  stridesOf,
  zeros,
} from "@csalsa/core";
import { dct } from "@csalsa/operators";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";

/** A gain is kept above this share of the mean, so that a zero of the estimate does no harm. */
const FLOOR = 1e-4;

export interface CosineModel {
  /** One for each coefficient, or one for all. */
  readonly gains: Float64Array | number;
  readonly mean: number;
  readonly largest: number;
}

/**
 * From the response t to an impulse at the centre of an axis to the response at its reflecting edge, t(i) + t(i + 1).
 * Only the even part of t counts, under a triangular window that keeps the gains from being negative.
 */
function toEdge(response: Float64Array, shape: Shape, axis: number): Float64Array {
  const [length, stride, folded] = [shape[axis], stridesOf(shape)[axis], new Float64Array(response.length)];
  const [centre, reach] = [length >> 1, (length + 1) >> 1];
  for (let block = 0; block < response.length; block += length * stride) {
    for (let lag = 0; lag < reach; lag++) {
      const weight = (1 - lag / reach) / 2;
      for (let at = block; at < block + stride; at++) {
        const even = weight * (response[at + (centre + lag) * stride] + response[at + (centre - lag) * stride]);
        folded[at + lag * stride] += even;
        if (lag > 0) folded[at + (lag - 1) * stride] += even;
      }
    }
  }
  return folded;
}

/** The gains are the DCT of the response to an impulse in the corner, over that of the impulse. */
function measured(op: LinearOp): Float64Array {
  const { shape } = op.domain;
  const [space, strides, impulse] = [realSpace(shape), stridesOf(shape), zeros(op.domain)];
  const centre = shape.reduce((index, length, axis) => index + (length >> 1) * strides[axis], 0);
  impulse.data[centre] = 1;
  const response = applyUntyped(lowerProduct(adjoint(op), op), impulse).data.subarray(0, sizeOf(shape));
  const corner = zeros(space);
  corner.data[0] = 1;
  const [gains, flat] = [shape.reduce((t, _, axis) => toEdge(t, shape, axis), response), corner.data].map(
    (data) => applyUntyped(dct(space), { ...corner, data }).data,
  );
  return gains.map((gain, i) => Math.abs(gain / flat[i]) + FLOOR * response[centre]);
}

/** The Gramian of an operator in the DCT along all axes: exact for a gradient and for a tight frame. */
export const cosineModelOf = memoize((op: LinearOp): CosineModel => {
  const form = gramianOf(op);
  const { factors } = lower(op);
  const isGradient = factors.length === 1 && factors[0].atom.gradient?.periodic === false;
  const gains = form && (isScalar(form) || isGradient) ? eigenvaluesOf(form).values : measured(op);
  if (typeof gains === "number") return { gains, mean: gains, largest: gains };
  let [sum, largest] = [0, 0];
  for (const gain of gains) [sum, largest] = [sum + gain, Math.max(largest, gain)];
  return { gains, mean: sum / gains.length, largest };
});
