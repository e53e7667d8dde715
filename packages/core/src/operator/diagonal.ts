import { multiplier } from "@csalsa/kernels";
import { InputError } from "../errors.ts";
import { describeSpace, sameShape, sizeOf, type Space } from "../space.ts";
import { finiteTensor, type Tensor } from "../tensor.ts";
import { defineBuiltInOperator } from "./define.ts";
import type { LinearOp } from "./linear-op.ts";

/** {@link diagonal} without the checks and the copy, for values that the caller made and will not change. */
export function ownedDiagonal<X extends Space>(space: X, values: Tensor, name = "diagonal"): LinearOp<X, X> {
  return defineBuiltInOperator({
    name,
    domain: space,
    codomain: space,
    diagonal: values,
    prepare({ heap }) {
      const multiply = multiplier(heap, sizeOf(space.shape));
      const factors = heap.copyOf(values.data);
      return {
        forward: (x, out) => multiply(out, x, factors),
        adjoint: (y, out) => multiply(out, y, factors, true),
        inPlace: true,
      };
    },
  });
}

/** Multiplies entry by entry. The values may be complex if the space is. */
export function diagonal<X extends Space>(space: X, values: Tensor): LinearOp<X, X> {
  const copy = finiteTensor("diagonal: values", values);
  if (!sameShape(values.shape, space.shape) || (values.field === "complex" && space.field === "real")) {
    throw new InputError(`diagonal: values in ${describeSpace(values)} cannot multiply ${describeSpace(space)}`);
  }
  return ownedDiagonal(space, copy);
}
