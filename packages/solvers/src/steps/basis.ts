import { adjoint, lengthOf, type NormalForm, type PlanWorkspace, sizeOf } from "@csalsa/core";
import { spectrumPasses, vectors } from "@csalsa/kernels";
import type { Kept } from "../plan/derive.ts";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import { puller } from "../splits/pull.ts";
import type { SplitState } from "../splits/state.ts";
import { weightedDiagonal } from "./diagonal.ts";
import type { ReducedData } from "./reduced-data.ts";
import { prepareKept } from "./data-term.ts";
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
  const spectral = states.some((state) => state.spectral);
  const transform = workspace.compile(basis);
  const back = (spectral ? transform : workspace.compileConsuming(basis)).adjoint;
  const addCoefficients = spectral ? puller(workspace, adjoint(basis)) : undefined;
  const [x, coefficients] = [heap.allocate(length), heap.allocate(lengthOf(basis.codomain))];
  const passes = spectrumPasses(heap, size, basis.codomain.field === "complex");
  const eigenvalues = forms.map(eigenvaluesOf);
  const onHeap = eigenvalues.map(({ values }) => (typeof values === "number" ? values : heap.copyOf(values)));
  const diagonals = weightedDiagonal(heap, size, onHeap);
  const largest = Math.max(...eigenvalues.map((each) => each.largest));
  const kept = plan && data && prepareKept(workspace, plan, data, passes, largest);
  const [scratch, { combine }] = [heap.scratch(unitary ? 0 : length), vectors(heap, length)];
  return {
    x,
    kept,
    spare: coefficients,
    inputOf: (state) => (state.spectral ? coefficients : x),
    refresh() {
      if (spectral) transform.forward(x, coefficients);
    },
    solve(penalties, _, measuring) {
      pullAll(states, penalties, coefficients, true);
      if (pullAll(states, penalties, x)) {
        if (addCoefficients) addCoefficients(x, coefficients, true);
        else transform.forward(x, coefficients);
      }
      let shift = 0;
      for (let j = 0; j < forms.length && !unitary; j++) shift += penalties.weights[j] * forms[j].shift;
      const diagonal = diagonals.take(penalties.weights);
      const less = shift > 0 ? 1 / shift : 0;
      if (kept) kept.solve(coefficients, diagonal, penalties.level, less, measuring);
      else passes.divide(coefficients, diagonal, less);
      diagonals.release();
      if (less === 0) return back(coefficients, x);
      const within = scratch.take();
      back(coefficients, within);
      combine(x, less, x, 1, within);
      scratch.release();
    },
  };
}
