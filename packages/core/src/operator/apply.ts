import { InputError } from "../errors.ts";
import { describeSpace, lengthOf, sameShape, type Space } from "../space.ts";
import type { Tensor, TensorIn } from "../tensor.ts";
import { type ComputeOptions, withWorkspace } from "./workspace.ts";
import type { Belonging } from "./compatible.ts";
import type { LinearOp } from "./linear-op.ts";
import { productOf } from "./product.ts";

/** Throws unless `x` is a tensor in `space`. */
export function requireIn(owner: string, space: Space, x: Tensor): void {
  if (!x?.shape || !x.data) {
    throw new InputError(`${owner} expects a tensor in ${describeSpace(space)}; make one with tensor(shape, values)`);
  }
  if (x.field !== space.field || !sameShape(x.shape, space.shape) || x.data.length !== lengthOf(space)) {
    throw new InputError(`${owner} expects ${describeSpace(space)} but got ${describeSpace(x)}`);
  }
}

/** The new tensor Ax. */
export function apply<D extends Space, C extends Space, X extends Tensor>(
  op: LinearOp<D, C>,
  x: X extends Belonging<X, D> ? X : Belonging<X, D>,
  options: ComputeOptions = {},
): TensorIn<C> {
  const input = x as Tensor;
  requireIn(String(op), productOf(op).domain, input);
  const { field, shape } = op.codomain;
  const length = lengthOf(op.codomain);
  return withWorkspace(Math.max(length, input.data.length), options, (workspace) => {
    const { forward } = workspace.compile(op);
    const out = workspace.allocate(length);
    forward(workspace.heap.copyOf(input.data), out);
    return { field, shape, data: new Float64Array(out) };
  });
}

/** {@link apply} for code that is generic in its spaces. */
export const applyUntyped: (op: LinearOp, x: Tensor, options?: ComputeOptions) => Tensor = apply;
