import { adjoint, lengthOf, type NormalForm, type PlanWorkspace, sizeOf } from "@csalsa/core";
import { spectrumPasses, vectors } from "@csalsa/kernels";
import type { InnerTerm } from "../plan/derive.ts";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import { puller } from "../splits/pull.ts";
import type { SplitState } from "../splits/state.ts";
import { weightedDiagonal } from "./diagonal.ts";
import { completeDataTerm } from "./complete-data.ts";
import { incompleteDataTerm } from "./incomplete-data.ts";
import { pullAll, type Step } from "./step.ts";

/**
 * The exact step when the splits' Gramians add up to αI + Vᴴ D V:
 *
 *     x = Vᴴ c,                    c = (α + D)⁻¹ Vr,   if V is unitary
 *     x = r/α + Vᴴ (c − Vr/α)                          otherwise (Sherman–Morrison–Woodbury)
 *
 * A data term inside the step changes only c.
 */
export function basisStep(
  workspace: PlanWorkspace,
  states: readonly SplitState[],
  { forms, inner }: { forms: readonly NormalForm[]; inner?: InnerTerm },
  tolerance: number,
): Step {
  const { heap } = workspace;
  const eigenvalues = forms.map(eigenvaluesOf);
  const largest = Math.max(...eigenvalues.map((each) => each.largest));
  // It comes first, so that the arrays below reuse the pages of its temporaries.
  const data = inner && (inner.missing ? incompleteDataTerm : completeDataTerm)(workspace, inner, largest, tolerance);
  const { basis, unitary } = forms[0];
  const [length, size] = [lengthOf(basis.domain), sizeOf(basis.codomain.shape)];
  const spectral = states.some((state) => state.spectral);
  const transform = workspace.compile(basis);
  const back = (spectral ? transform : workspace.compileConsuming(basis)).adjoint;
  const addCoefficients = spectral ? puller(workspace, adjoint(basis)) : undefined;
  const [x, coefficients] = [heap.allocate(length), heap.allocate(lengthOf(basis.codomain))];
  const passes = spectrumPasses(heap, size, basis.codomain.field === "complex");
  const onHeap = eigenvalues.map(({ values }) => (typeof values === "number" ? values : heap.copyOf(values)));
  const diagonals = weightedDiagonal(heap, size, onHeap);
  const [scratch, { combine }] = [heap.scratch(unitary ? 0 : length), vectors(heap, length)];
  return {
    x,
    data,
    spare: coefficients,
    inputOf: (state) => (state.spectral ? coefficients : x),
    refresh() {
      if (spectral) transform.forward(x, coefficients);
    },
    solve(penalties, stage) {
      pullAll(states, penalties, coefficients, true);
      if (pullAll(states, penalties, x)) {
        if (addCoefficients) addCoefficients(x, coefficients, true);
        else transform.forward(x, coefficients);
      }
      let shift = 0;
      for (let j = 0; j < forms.length && !unitary; j++) shift += penalties.weights[j] * forms[j].shift;
      const diagonal = diagonals.take(penalties.weights);
      const less = shift > 0 ? 1 / shift : 0;
      if (data)
        heap.lending(less === 0 ? x : undefined, () => data.solve(coefficients, diagonal, less, penalties, stage));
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
