import {
  adjoint,
  complexTensor,
  defineBuiltInOperator,
  type LinearOp,
  multiply,
  ownedDiagonal,
  requireFinite,
  resolveAxes,
  type Space,
} from "@csalsa/core";
import type { AxesOptions } from "./fft.ts";
import { fourierBasis } from "./fourier-basis.ts";
import { productOverAxes, sumOverAxes } from "./grid.ts";
import { perAxis } from "./per-axis.ts";

export interface ShiftOptions extends AxesOptions {
  /** How many samples toward higher indices, for all chosen axes or for each, in rising order of axis. */
  readonly by: number | readonly number[];
}

function phaseRamp(space: Space, axes: readonly number[], by: readonly number[]): LinearOp {
  const basis = fourierBasis(space, axes);
  const { shape } = basis.codomain;
  const angle = (axis: number, k: number): number => {
    const n = space.shape[axis];
    return (-2 * Math.PI * (2 * k > n ? k - n : k) * ((by[axes.indexOf(axis)] ?? 0) % n)) / n;
  };
  const isNyquist = (axis: number, k: number): boolean => 2 * k === space.shape[axis];
  const phases = sumOverAxes(shape, (axis, k) => (isNyquist(axis, k) ? 0 : angle(axis, k)));
  const gains = productOverAxes(shape, (axis, k) => (isNyquist(axis, k) ? Math.cos(angle(axis, k)) : 1));
  const [real, imaginary] = [Math.cos, Math.sin].map((part) => phases.map((phase, i) => gains[i] * part(phase)));
  return multiply([
    adjoint(basis),
    ownedDiagonal(basis.codomain, complexTensor(shape, real, imaginary), "shift"),
    basis,
  ]);
}

/**
 * The periodic shift y[i] = x[i − by], which may be fractional: the filter exp(−iω·by), or sinc interpolation.
 *
 * At an even size the frequency π is also −π, and gets the mean of their gains, cos(π·by). So real stays real.
 */
export function shift<X extends Space>(space: X, options: ShiftOptions): LinearOp<X, X> {
  const axes = resolveAxes("shift", space.shape, options?.axes);
  const by = [...perAxis("shift: by", options?.by, axes.length)];
  by.forEach((distance) => requireFinite("shift: by", distance));
  return defineBuiltInOperator({
    name: "shift",
    domain: space,
    codomain: space,
    expansion: () => phaseRamp(space, axes, by),
  });
}
