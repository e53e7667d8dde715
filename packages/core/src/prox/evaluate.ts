import type { Values } from "@csalsa/kernels";
import { InputError, requireNonNegative } from "../errors.ts";
import type { Field, Shape, Space } from "../space.ts";
import { requireTensor, spaceOf, type Tensor } from "../tensor.ts";
import { type ComputeOptions, type PlanWorkspace, withWorkspace } from "../operator/workspace.ts";
import { type Prox, type ProxAction, proxAtomOf } from "./prox.ts";

/** Runs `use` with the function prepared for x, which lies in `space`, and a copy of x. */
export function withProx<T>(
  prox: Prox,
  x: Tensor,
  use: (action: ProxAction, input: Values, workspace: PlanWorkspace) => T,
  space?: Space,
  options: ComputeOptions = {},
): T {
  requireTensor(`the argument of ${proxAtomOf(prox)}`, x);
  return withWorkspace(x.data.length, options, (workspace) =>
    use(proxAtomOf(prox).prepare(space ?? spaceOf(x), workspace), workspace.heap.copyOf(x.data), workspace),
  );
}

/** The new tensor argmin_v step·g(v) + ½‖v − x‖². */
export function applyProx<F extends Field, S extends Shape>(
  prox: Prox,
  x: Tensor<F, S>,
  step = 1,
  options?: ComputeOptions,
): Tensor<F, S> {
  requireNonNegative("applyProx: the step", step);
  function map(action: ProxAction, input: Values, workspace: PlanWorkspace): Tensor<F, S> {
    const out = workspace.allocate(input.length);
    action.prox(input, step, out);
    return { field: x.field, shape: x.shape, data: new Float64Array(out) };
  }
  return withProx(prox, x, map, undefined, options);
}

/** g(x). */
export function evaluate(prox: Prox, x: Tensor): number {
  return withProx(prox, x, (action, input) => {
    if (!action.value) throw new InputError(`${prox} has a proximal map but no value; give it a value function`);
    return action.value(input);
  });
}
