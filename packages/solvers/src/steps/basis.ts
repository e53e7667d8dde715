import { lengthOf, type NormalForm, type PlanWorkspace, sizeOf } from "@csalsa/core";
import { spectrumPasses, vectors } from "@csalsa/kernels";
import type { Kept } from "../plan/derive.ts";
import { eigenvaluesOf } from "../plan/eigenvalues.ts";
import type { SplitState } from "../splits/state.ts";
import { weightedDiagonal } from "./diagonal.ts";
import type { ReducedData } from "./kept-data.ts";
import { prepareKept } from "./kept.ts";
import { pullAll, type Step } from "./step.ts";

/**
 * The exact step when the splits' Gramians add up to αI + Vᴴ D V:
 *
 *     x = Vᴴ c,                    c = (α + D)⁻¹ Vr,   if V is unitary
 *     x = r/α + Vᴴ (c − Vr/α)                          otherwise (Sherman–Morrison–Woodbury)
 *
 * A kept term changes only c.
 */
export function basisStep(
  workspace: PlanWorkspace,
  states: readonly SplitState[],
  { forms, kept: plan }: { forms: readonly NormalForm[]; kept?: Kept },
  data?: ReducedData,
): Step {
  const { heap } = workspace;
  const { basis, unitary } = forms[0];
  const [length, size] = [lengthOf(basis.domain), sizeOf(basis.codomain.shape)];
  const transform = workspace.compile(basis);
  const [x, coefficients] = [heap.allocate(length), heap.allocate(lengthOf(basis.codomain))];
  const passes = spectrumPasses(heap, size, basis.codomain.field === "complex");
  const eigenvalues = forms.map(eigenvaluesOf);
  const onHeap = eigenvalues.map(({ values }) => (typeof values === "number" ? values : heap.copyOf(values)));
  const diagonalFor = weightedDiagonal(heap, size, onHeap);
  const largest = Math.max(...eigenvalues.map((each) => each.largest));
  const kept = plan && data && prepareKept(workspace, plan, data, passes, largest);
  const [scratch, { combine }] = [heap.scratch(unitary ? 0 : length), vectors(heap, length)];
  return {
    x,
    kept,
    spare: kept && coefficients,
    inputOf: ({ spectral }) => (spectral ? coefficients : x),
    refresh() {
      if (states.some(({ spectral }) => spectral)) transform.forward(x, coefficients);
    },
    solve(penalties, _, measuring) {
      const pulled = pullAll(states, penalties, x);
      if (pulled) transform.forward(x, coefficients);
      pullAll(states, penalties, coefficients, true, pulled);
      let shift = 0;
      for (let j = 0; j < forms.length && !unitary; j++) shift += penalties.weights[j] * forms[j].shift;
      const [diagonal, less] = [diagonalFor(penalties.weights), shift > 0 ? 1 / shift : 0];
      if (kept) kept.solve(coefficients, diagonal, penalties.level, less, measuring);
      else passes.divide(coefficients, diagonal, less);
      if (less === 0) return transform.adjoint(coefficients, x);
      const within = scratch.take();
      transform.adjoint(coefficients, within);
      combine(x, less, x, 1, within);
      scratch.release();
    },
  };
}
