import { vectors } from "@csalsa/kernels";
import { InputError } from "../errors.ts";
import { describeSpace, lengthOf, sameSpace, type Space } from "../space.ts";
import type { PlanWorkspace } from "./workspace.ts";
import { defineBuiltInOperator } from "./define.ts";
import type { LinearOp, Pass } from "./linear-op.ts";
import { productOf } from "./product.ts";

/** The pass that adds up the results of several passes into `space`. */
export function addedUp({ heap }: PlanWorkspace, space: Space, passes: readonly Pass[]): Pass {
  const scratch = heap.scratch(lengthOf(space));
  const { combine } = vectors(heap, lengthOf(space));
  return (input, out) => {
    passes[0](input, out);
    const part = scratch.take();
    for (let i = 1; i < passes.length; i++) {
      passes[i](input, part);
      combine(out, 1, out, 1, part);
    }
    scratch.release();
  };
}

export function requireSame(owner: string, side: "domain" | "codomain", ops: readonly LinearOp[]): void {
  if (ops.length === 0) throw new InputError(`${owner}: give at least one operator`);
  const odd = ops.map(productOf).find((op) => !sameSpace(op[side], ops[0][side]));
  if (odd) {
    const [first, other] = [ops[0], odd].map((op) => `${op} has ${describeSpace(op[side])}`);
    throw new InputError(`${owner}: the operators need one ${side}, but ${first} and ${other}`);
  }
}

/** A + B + …, for operators between the same spaces. */
export function sum<D extends Space, C extends Space>(
  first: LinearOp<D, C>,
  ...others: NoInfer<LinearOp<D, C>>[]
): LinearOp<D, C> {
  const ops = [first, ...others];
  requireSame("sum", "domain", ops);
  requireSame("sum", "codomain", ops);
  if (others.length === 0) return first;
  const { domain, codomain } = first;
  return defineBuiltInOperator({
    name: `(${ops.join(" + ")})`,
    domain,
    codomain,
    sum: ops,
    prepare(workspace) {
      const actions = ops.map((op) => workspace.compile(op));
      const [forwards, adjoints] = [actions.map(({ forward }) => forward), actions.map(({ adjoint }) => adjoint)];
      return { forward: addedUp(workspace, codomain, forwards), adjoint: addedUp(workspace, domain, adjoints) };
    },
  });
}
