import { joinSpaces, partAccess } from "../joined-space.ts";
import { lengthOf, type Space } from "../space.ts";
import type { PlanWorkspace } from "./workspace.ts";
import { adjoint } from "./compose.ts";
import { defineBuiltInOperator } from "./define.ts";
import type { LinearOp, Pass } from "./linear-op.ts";
import { productOf } from "./product.ts";
import { addedUp, requireSame } from "./sum.ts";

/** Makes a pass read its input from one part of a joined array. */
function fromPart({ heap }: PlanWorkspace, parts: readonly Space[], index: number, pass: Pass): Pass {
  const scratch = heap.scratch(lengthOf(parts[index]));
  const { read } = partAccess(parts, index);
  return (whole, out) => {
    const part = scratch.take();
    read(whole, part);
    pass(part, out);
    scratch.release();
  };
}

/** The pass that fills each part of a joined array by its own pass. */
function intoParts({ heap }: PlanWorkspace, parts: readonly Space[], passes: readonly Pass[]): Pass {
  const steps = parts.map((part, i) => ({ scratch: heap.scratch(lengthOf(part)), ...partAccess(parts, i) }));
  return (input, whole) =>
    steps.forEach(({ scratch, write }, i) => {
      const part = scratch.take();
      passes[i](input, part);
      write(part, whole);
      scratch.release();
    });
}

function stacked(owner: string, ops: readonly LinearOp[]): LinearOp {
  const parts = ops.map((op) => op.codomain);
  const [codomain, domain] = [joinSpaces(owner, parts), ops[0].domain];
  return defineBuiltInOperator({
    name: `[${ops.join("; ")}]`,
    adjointName: `[${ops.map(adjoint).join(", ")}]`,
    domain,
    codomain,
    stack: ops,
    prepare(workspace) {
      const actions = ops.map((op) => workspace.compile(op));
      const forwards = actions.map(({ forward }) => forward);
      const adjoints = actions.map((action, i) => fromPart(workspace, parts, i, action.adjoint));
      return { forward: intoParts(workspace, parts, forwards), adjoint: addedUp(workspace, domain, adjoints) };
    },
  });
}

/**
 * The vertical stack x ↦ (Ax, Bx, …). The results are joined along a new first axis if their shapes agree, and in one
 * flat axis otherwise.
 */
export function vstack<D extends Space>(first: LinearOp<D>, ...others: NoInfer<LinearOp<D>>[]): LinearOp<D> {
  requireSame("vstack", "domain", [first, ...others]);
  return stacked("vstack", [first, ...others]) as LinearOp<D>;
}

/** The horizontal stack (x, y, …) ↦ Ax + By + …, with the inputs joined as {@link vstack} joins results. */
export function hstack<C extends Space>(
  first: LinearOp<Space, C>,
  ...others: NoInfer<LinearOp<Space, C>>[]
): LinearOp<Space, C> {
  requireSame("hstack", "codomain", [first, ...others]);
  return adjoint(stacked("hstack", [first, ...others].map(adjoint))) as LinearOp<Space, C>;
}

/** The operator (x, y, …) ↦ (Ax, By, …), with inputs and results joined as {@link vstack} joins results. */
export function blockDiagonal(...ops: LinearOp[]): LinearOp {
  const [inputs, outputs] = [ops.map((op) => productOf(op).domain), ops.map((op) => op.codomain)];
  return defineBuiltInOperator({
    name: `blockDiagonal(${ops.join(", ")})`,
    domain: joinSpaces("blockDiagonal", inputs),
    codomain: joinSpaces("blockDiagonal", outputs),
    blocks: ops,
    prepare(workspace) {
      const actions = ops.map((op) => workspace.compile(op));
      const forwards = actions.map((action, i) => fromPart(workspace, inputs, i, action.forward));
      const adjoints = actions.map((action, i) => fromPart(workspace, outputs, i, action.adjoint));
      return { forward: intoParts(workspace, outputs, forwards), adjoint: intoParts(workspace, inputs, adjoints) };
    },
  });
}
