import { type BuiltInProxAction, lengthOf, type LinearOp, type PlanWorkspace, type Values } from "@csalsa/core";
import { splitPasses, vectors } from "@csalsa/kernels";
import { puller } from "./pull.ts";
import { emptyMeasurement, type SplitState } from "./state.ts";

/** A split with any operator and any proximal map. */
export function generalSplit(
  workspace: PlanWorkspace,
  operator: LinearOp,
  code: BuiltInProxAction,
  { indicator, spectral }: { indicator: boolean; spectral: boolean },
): SplitState {
  const { heap } = workspace;
  const length = lengthOf(operator.codomain);
  const action = workspace.compile(operator);
  const [s, v] = [heap.allocate(length), heap.allocate(length)];
  const [imageScratch, nextScratch] = [heap.scratch(length), heap.scratch(length)];
  const [own, pullBack] = [vectors(heap, length), puller(workspace, operator)];
  const passes = splitPasses(heap, length);
  const measurement = emptyMeasurement();

  function measure(image: Values, next: Values, penalty: number, relaxation: number): void {
    const sums = passes.measure(s, v, image, next, relaxation);
    const coupling = penalty * sums[2];
    measurement.dual = sums[0];
    measurement.primal = sums[1];
    measurement.distance = sums[3];
    measurement.multiplier = sums[4];
    measurement.extent = sums[5];
    measurement.misfit = code.misfit?.(image) ?? 0;
    const atImage = indicator ? 0 : (code.value?.(image) ?? NaN);
    const atVariable = indicator ? 0 : (code.value?.(v) ?? NaN);
    // Outside the function's domain, its tangent at v stands in for it.
    const outside = atImage === Infinity;
    measurement.value = outside ? atVariable + coupling : atImage;
    measurement.gap = outside ? Math.abs(coupling) + penalty * measurement.distance : atImage - atVariable - coupling;
  }

  const state: SplitState = {
    spectral,
    arrays: [s, v],
    penalty: 1,
    measurement,
    reset(x) {
      action.forward(x, v);
      s.set(v);
    },
    update(x, penalty, relaxation, measuring) {
      const image = imageScratch.take();
      action.forward(x, image);
      passes.relax(s, v, image, relaxation, state.penalty / penalty);
      state.penalty = penalty;
      if (measuring) {
        const next = nextScratch.take();
        code.prox(s, 1 / penalty, next);
        measure(image, next, penalty, relaxation);
        nextScratch.release();
      } else {
        code.prox(s, 1 / penalty, v);
      }
      imageScratch.release();
    },
    pull(out, weight, penalty, adding) {
      const [target, ratio] = [imageScratch.take(), state.penalty / penalty];
      own.combine(target, weight * (1 + ratio), v, -weight * ratio, s);
      pullBack(target, out, adding);
      imageScratch.release();
    },
    addMultiplier(out) {
      const difference = nextScratch.take();
      own.combine(difference, 1, s, -1, v);
      own.combine(out, 1, out, state.penalty, difference);
      nextScratch.release();
    },
    support() {
      const p = imageScratch.take().fill(0);
      state.addMultiplier(p);
      const support = own.dot(p, v);
      imageScratch.release();
      return support;
    },
  };
  return state;
}
