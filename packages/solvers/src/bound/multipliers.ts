// The iteration's multipliers, carried back to the terms as the user wrote them.
import { lengthOf, lower, type PlanWorkspace, type Values } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import type { PreparedSplit } from "../splits/prepare.ts";
import { puller } from "../splits/pull.ts";

/** A term g(Hx) with its multiplier p. */
export interface TermMultiplier {
  /** out = Hᴴp, or out += that. */
  pull(out: Values, adding: boolean): void;
  /** The dual norm of p − Hx for the repaired term, and of p for the others. It is zero for a constraint. */
  dualNorm(x: Values): number;
}

/** Prepares out += p. Where g(Mv) was split at v, the split holds Mᴴp. */
export function multiplierOf(workspace: PlanWorkspace, prepared: PreparedSplit): (out: Values) => void {
  const { split, state, operator } = prepared;
  if (!split.outer || operator === split.operator) return state.addMultiplier;
  const { heap } = workspace;
  const [{ forward }, { constant }] = [workspace.compile(lower(split.outer.operator)), split.outer];
  const length = lengthOf(operator.codomain);
  const [heldScratch, ownScratch] = [heap.scratch(lengthOf(split.operator.codomain)), heap.scratch(length)];
  const { combine } = vectors(heap, length);
  return (out) => {
    const [held, own] = [heldScratch.take().fill(0), ownScratch.take()];
    state.addMultiplier(held);
    forward(held, own);
    combine(out, 1, out, 1 / constant, own);
    ownScratch.release();
    heldScratch.release();
  };
}

export function termMultiplier(workspace: PlanWorkspace, prepared: PreparedSplit, repaired: boolean): TermMultiplier {
  const { split, operator, code, action, state } = prepared;
  if (state.norm && repaired) return { pull: state.norm.pullMultiplier, dualNorm: state.norm.dualNorm };
  const [{ heap }, length] = [workspace, lengthOf(operator.codomain)];
  const [add, pullBack] = [multiplierOf(workspace, prepared), puller(workspace, operator)];
  const [scratch, { scale }] = [heap.scratch(length), vectors(heap, length)];
  return {
    pull(out, adding) {
      const p = scratch.take().fill(0);
      add(p);
      pullBack(p, out, adding);
      scratch.release();
    },
    dualNorm(x) {
      if (split.prox.indicator) return 0;
      const p = scratch.take();
      if (repaired) {
        action.forward(x, p);
        scale(p, -1, p);
      }
      add(repaired ? p : p.fill(0));
      const size = code.dualNorm?.(p) ?? Infinity;
      scratch.release();
      return size;
    },
  };
}
