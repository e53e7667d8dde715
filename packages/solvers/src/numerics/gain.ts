import {
  adjoint,
  applyUntyped,
  gramianOf,
  type LinearOp,
  lowerProduct,
  memoize,
  norm,
  randomTensor,
  type Tensor,
} from "@csalsa/core";
import { eigenvaluesOf } from "./eigenvalues.ts";

const POWER_STEPS = 4;

/** The largest eigenvalue of AᴴA: exact from structure, and otherwise roughly. One for a zero operator. */
export const gainOf = memoize((op: LinearOp): number => {
  const form = gramianOf(op);
  if (form) return eigenvaluesOf(form).largest || 1;
  const gramian = lowerProduct(adjoint(op), op);
  let [probe, gain]: [Tensor, number] = [randomTensor(op.domain, 1), 1];
  for (let step = 0; step < POWER_STEPS; step++) {
    const next = applyUntyped(gramian, probe);
    gain = norm(next) / norm(probe);
    probe = { ...next, data: next.data.map((value) => value / gain) };
  }
  return gain || 1;
});
