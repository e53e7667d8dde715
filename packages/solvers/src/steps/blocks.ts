import { type BlockForm, lengthOf, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { blockMultiplier } from "@csalsa/kernels";
import type { BlockTerm } from "../plan/derive.ts";
import type { SplitState } from "../splits/state.ts";
import { blockDataTerm } from "./block-data.ts";
import { decoupling } from "./decoupling.ts";
import { pullAll, type Step } from "./step.ts";

/**
 * The exact step when every Gramian is a small block at each coefficient of a unitary basis V. With a T that makes the
 * blocks diagonal it is the step of one basis, on the coefficients TᴴVr:
 *
 *     x = Vᴴ T z,   z = (TᴴVr + λ·d·u)/(g + λ·d²),   and z = TᴴVr without a data term.
 */
export function blockStep(
  workspace: PlanWorkspace,
  states: readonly SplitState[],
  { forms, inner }: { forms: readonly BlockForm[]; inner?: BlockTerm },
): Step {
  const { heap } = workspace;
  const { order, transform } = forms[0].basis;
  const [size, length] = [sizeOf(transform.codomain.shape), lengthOf(transform.codomain)];
  const data = inner && blockDataTerm(workspace, inner);
  const { matrices, diagonal: entries, update } = decoupling(heap, forms, data?.reduced);
  const [forward, back] = [workspace.compile(transform).forward, workspace.compileConsuming(transform).adjoint];
  const [x, coefficients] = [heap.allocate(lengthOf(transform.domain)), heap.allocate(length)];
  const [scratch, multiply] = [heap.scratch(length), blockMultiplier(heap, order, size / order, length > size)];
  const diagonal = { entries, scale: 1, shift: 0 };

  /** out = Vᴴ T Tᴴ V r, where `change` acts between T and Tᴴ. */
  function through(r: Values, out: Values, change?: (z: Values) => void): void {
    const z = scratch.take();
    forward(r, coefficients);
    multiply(z, coefficients, matrices, true);
    change?.(z);
    multiply(coefficients, z, matrices, false);
    scratch.release();
    back(coefficients, out);
  }

  const metric = {
    weights: forms.map(() => NaN),
    balance: NaN,
    invert: (r: Values, out: Values) => through(r, out),
  };
  return {
    x,
    rigid: true,
    data: data?.term,
    metric,
    inputOf: () => x,
    solve(penalties, stage) {
      if (metric.weights.some((weight, j) => weight !== penalties.weights[j])) {
        const { balance, reached } = update(penalties.weights);
        Object.assign(metric, { weights: [...penalties.weights], balance });
        data?.decoupled(balance, reached);
      }
      pullAll(states, penalties, x);
      through(x, x, data && ((z) => data.term.solve(z, diagonal, 0, penalties, stage)));
    },
  };
}
