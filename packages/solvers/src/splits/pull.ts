import { lengthOf, type LinearOp, type PlanWorkspace, type Values } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";

/** out = Rᴴ target, or out += that. The target may be overwritten. */
export type Pull = (target: Values, out: Values, adding: boolean) => void;

export function puller(workspace: PlanWorkspace, operator: LinearOp): Pull {
  const [{ heap }, length] = [workspace, lengthOf(operator.domain)];
  const [{ adjoint }, scratch, { combine }] = [
    workspace.compileConsuming(operator),
    heap.scratch(length),
    vectors(heap, length),
  ];
  return (target, out, adding) => {
    if (!adding) return adjoint(target, out);
    const pulled = scratch.take();
    adjoint(target, pulled);
    combine(out, 1, out, 1, pulled);
    scratch.release();
  };
}
