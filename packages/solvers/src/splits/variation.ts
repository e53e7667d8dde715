import { lengthOf, type PlanWorkspace, type Product, sizeOf } from "@csalsa/core";
import { type VariationLayout, variationPasses } from "@csalsa/kernels";
import { emptyMeasurement, type SplitState } from "./state.ts";

/** A split of weight·Σ‖group of ∇x‖, in two passes that store neither ∇x nor v. */
export function variationSplit(
  workspace: PlanWorkspace,
  gradient: Product,
  weight: number,
  layout: VariationLayout,
): SplitState {
  const { heap } = workspace;
  const [s, shares] = [heap.allocate(lengthOf(gradient.codomain)), heap.allocate(sizeOf(layout.grid))];
  const passes = variationPasses(heap, layout, s, shares);
  const calls = workspace.counter(gradient.factors[0].atom.name);
  const measurement = emptyMeasurement();
  const state: SplitState = {
    spectral: false,
    arrays: [s, shares],
    penalty: 1,
    measurement,
    reset(x) {
      calls.forward++;
      passes.update(x, 1, 0, 1, false);
      shares.fill(0);
    },
    update(x, penalty, relaxation, measuring) {
      calls.forward++;
      const sums = passes.update(x, relaxation, state.penalty / penalty, weight / penalty, measuring);
      state.penalty = penalty;
      if (!measuring) return;
      measurement.value = weight * sums[0];
      // For a norm, g(v) = ⟨p, v⟩.
      measurement.gap = weight * sums[0] - penalty * sums[1];
      measurement.dual = Math.max(0, sums[2]);
      measurement.primal = Math.max(0, sums[3]);
    },
    pull(out, factor, penalty, adding) {
      calls.adjoint++;
      const ratio = state.penalty / penalty;
      passes.pull(out, -factor * (1 + ratio), factor, adding);
    },
    addMultiplier: (out) => passes.addRemainder(out, state.penalty),
    norm: {
      measure(x) {
        calls.forward++;
        const { sum, squares } = passes.survey(x, 0);
        return { value: weight * sum, squares };
      },
      dualNorm(x) {
        calls.forward++;
        return passes.survey(x, -state.penalty).largest / weight;
      },
      pullMultiplier(out, adding) {
        calls.adjoint++;
        passes.pull(out, state.penalty, 0, adding);
      },
    },
  };
  return state;
}
