// Splits of weight·Σ‖group of Rx‖, in two passes that store neither Rx nor v.
import { primitivesOf, lengthOf, type PlanWorkspace, type Product, sizeOf, type Values } from "@csalsa/core";
import {
  type ShrinkagePasses,
  type StencilLayout,
  stencilPasses,
  type VariationLayout,
  variationPasses,
} from "@csalsa/kernels";
import { emptyMeasurement, type FusedNorm, type SplitState } from "./state.ts";

/** Counts a call of each primitive of R, or of Rᴴ, although the passes have fused them. */
type Count = (back: boolean) => void;

function counting(workspace: PlanWorkspace, R: Product): Count {
  const primitives = primitivesOf(R).map(({ atom, adjoint }) => ({ calls: workspace.counter(atom.name), adjoint }));
  return (back) => {
    for (const { calls, adjoint } of primitives) calls[adjoint === back ? "forward" : "adjoint"]++;
  };
}

function shrinkageSplit(passes: ShrinkagePasses, [s, shares]: Values[], weight: number, count: Count): SplitState {
  const measurement = emptyMeasurement();
  const state: SplitState = {
    spectral: false,
    arrays: [s, shares],
    penalty: 1,
    measurement,
    reset(x) {
      count(false);
      passes.update(x, 1, 0, 1, false);
      shares.fill(0);
    },
    update(x, penalty, relaxation, measuring) {
      count(false);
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
      count(true);
      const ratio = state.penalty / penalty;
      passes.pull(out, -factor * (1 + ratio), factor, adding);
    },
    addMultiplier: (out) => passes.addRemainder(out, state.penalty),
  };
  return state;
}

const arraysOf = ({ heap }: PlanWorkspace, { codomain }: Product, grid: readonly number[]): Values[] =>
  [lengthOf(codomain), sizeOf(grid)].map((length) => heap.allocate(length));

export function stencilSplit(workspace: PlanWorkspace, R: Product, weight: number, layout: StencilLayout): SplitState {
  const [s, shares] = arraysOf(workspace, R, layout.grid);
  const passes = stencilPasses(workspace.heap, layout, s, shares);
  return shrinkageSplit(passes, [s, shares], weight, counting(workspace, R));
}

/** For a gradient, whose passes are quicker and also serve the lower bound. */
export function variationSplit(
  workspace: PlanWorkspace,
  gradient: Product,
  weight: number,
  layout: VariationLayout,
): SplitState {
  const [s, shares] = arraysOf(workspace, gradient, layout.grid);
  const passes = variationPasses(workspace.heap, layout, s, shares);
  const count = counting(workspace, gradient);
  const state = shrinkageSplit(passes, [s, shares], weight, count);
  const norm: FusedNorm = {
    measure(x) {
      count(false);
      const { sum, squares } = passes.survey(x, 0);
      return { value: weight * sum, squares };
    },
    dualNorm(x) {
      count(false);
      return passes.survey(x, -state.penalty).largest / weight;
    },
    pullMultiplier(out, adding) {
      count(true);
      passes.pull(out, state.penalty, 0, adding);
    },
  };
  return Object.assign(state, { norm });
}
