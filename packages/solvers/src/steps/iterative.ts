import { adjoint, lengthOf, type LinearOp, lowerProduct, type Pass, type PlanWorkspace } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { conjugateGradient } from "../numerics/conjugate-gradient.ts";
import type { SplitState } from "../splits/state.ts";
import { preconditioner } from "./preconditioner.ts";
import { pullAll, type Step } from "./step.ts";

/** Each step removes all but this share of the error that the warm start leaves. */
const REDUCTION = 0.2;

/** Σ weightⱼ·RⱼᴴRⱼ. It reads `weights` at each call. */
export function weightedGramians(workspace: PlanWorkspace, ops: readonly LinearOp[], weights: readonly number[]): Pass {
  const [{ heap }, length] = [workspace, lengthOf(ops[0].domain)];
  const gramians = ops.map((op) => workspace.compile(lowerProduct(adjoint(op), op)).forward);
  const [scratch, { combine, scale }] = [heap.scratch(length), vectors(heap, length)];
  return (input, out) => {
    const part = scratch.take();
    for (let j = 0; j < gramians.length; j++) {
      gramians[j](input, part);
      if (j === 0) scale(out, weights[j], part);
      else combine(out, 1, out, weights[j], part);
    }
    scratch.release();
  };
}

/** The step by warm-started conjugate gradients. Its relative error at iteration k is at most 1/k², which is summable. */
export function iterativeStep(workspace: PlanWorkspace, ops: readonly LinearOp[], states: readonly SplitState[]): Step {
  const { heap } = workspace;
  const length = lengthOf(ops[0].domain);
  const [x, right] = [heap.allocate(length), heap.allocate(length)];
  const weights = ops.map(() => 1);
  const system = weightedGramians(workspace, ops, weights);
  const solve = conjugateGradient(heap, length, system, preconditioner(workspace, ops, weights));
  const accuracy = { reduction: REDUCTION, relative: 1, mostSteps: 0 };
  return {
    x,
    inexact: true,
    inputOf: () => x,
    solve(penalties, { iteration }) {
      for (let j = 0; j < weights.length; j++) weights[j] = penalties.weights[j];
      accuracy.relative = 1 / iteration ** 2;
      // The cap grows, so that it cannot keep the errors from being summable.
      accuracy.mostSteps = 20 + iteration;
      pullAll(states, penalties, right);
      solve(x, right, accuracy);
    },
  };
}
