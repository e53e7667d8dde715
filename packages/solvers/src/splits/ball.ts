import { type BuiltInProxAction, lengthOf, type LinearOp, lower, PlanWorkspace, type Values } from "@csalsa/core";
import { ballPasses, type Heap, vectors } from "@csalsa/kernels";
import { puller } from "./pull.ts";
import type { SelectedBall } from "../plan/rewrites.ts";
import { emptyMeasurement, type SplitState } from "./state.ts";

/** Mᴴ center, with NaN at the entries that M leaves out. `seen` is overwritten. */
function spread(heap: Heap, { selection, center }: SelectedBall, seen: Values): Values {
  const y = heap.allocate(seen.length);
  heap.temporarily(() => {
    const [{ adjoint }, data] = [new PlanWorkspace(heap).compile(lower(selection)), heap.allocate(center.data.length)];
    adjoint(data.fill(1), seen);
    data.set(center.data);
    adjoint(data, y);
  });
  for (let i = 0; i < y.length; i++) if (seen[i] === 0) y[i] = NaN;
  return y;
}

/** ‖a·e + b·δ‖² from ‖e‖², ⟨e, δ⟩ and ‖δ‖². */
const combined = (a: number, b: number, squares: number, mixed: number, changes: number): number =>
  Math.max(0, a * a * squares + 2 * a * b * mixed + b * b * changes);

/**
 * A split of such a term, in two passes that store only s: its proximal map is v = s − share·e, with e = Mᴴ(Ms −
 * center). Returns it with the term as a function of v. If `consuming`, the split overwrites the coefficients that it
 * takes.
 */
export function ballSplit(
  workspace: PlanWorkspace,
  operator: LinearOp,
  ball: SelectedBall,
  { spectral, consuming }: { spectral: boolean; consuming: boolean },
): { state: SplitState; code: BuiltInProxAction } {
  const { heap } = workspace;
  const length = lengthOf(operator.codomain);
  const action = consuming ? workspace.compileConsuming(operator) : workspace.compile(operator);
  const [s, share, scratch] = [heap.allocate(length), new Float64Array(1), heap.scratch(length)];
  const [passes, pullBack] = [ballPasses(heap, s, spread(heap, ball, s)), puller(workspace, operator)];
  s.fill(0);
  const { radius, weight: stiffness } = ball;
  const shareAt = (misfit: number, penalty: number): number =>
    stiffness !== undefined ? stiffness / (stiffness + penalty) : misfit > radius ? 1 - radius / misfit : 0;
  const { dot } = vectors(heap, length);
  const measurement = emptyMeasurement();

  function measure(sums: Float64Array, before: number, carried: number, penalty: number): void {
    const [excess, now] = [sums[0], share[0]];
    measurement.dual = combined(before - now, 1 - before, excess, sums[1], sums[2]) + sums[3];
    measurement.primal = combined(now - carried, carried, excess, sums[1], sums[2]);
    measurement.distance = combined(now - before, 1, excess, sums[5], sums[4]);
    measurement.gap = -penalty * now * (sums[5] + (now - before) * excess);
    measurement.multiplier = now * now * excess;
    measurement.misfit = Math.sqrt(sums[6]);
    measurement.extent = sums[7];
    if (stiffness === undefined) return;
    measurement.value = 0.5 * stiffness * sums[6];
    measurement.gap += measurement.value - 0.5 * stiffness * (1 - now) ** 2 * excess;
  }

  const state: SplitState = {
    spectral,
    arrays: [s, share],
    penalty: 1,
    measurement,
    reset(x) {
      action.forward(x, s);
      share[0] = 0;
    },
    update(x, penalty, relaxation, measuring) {
      const [image, before, ratio] = [scratch.take(), share[0], state.penalty / penalty];
      action.forward(x, image);
      const sums = passes.relax(image, relaxation, (relaxation - 1 + ratio) * before, before, measuring);
      scratch.release();
      state.penalty = penalty;
      share[0] = shareAt(Math.sqrt(sums[0]), penalty);
      if (measuring) measure(sums, before, ratio * before, penalty);
    },
    pull(out, weight, penalty, adding) {
      const target = scratch.take();
      passes.addExcess(target, weight, s, -weight * (1 + state.penalty / penalty) * share[0]);
      pullBack(target, out, adding);
      scratch.release();
    },
    addMultiplier: (out) => passes.addExcess(out, 1, out, state.penalty * share[0]),
    support() {
      const d = scratch.take();
      passes.addExcess(d, 0, s, share[0]);
      const support = state.penalty * (dot(d, s) - dot(d, d));
      scratch.release();
      return support;
    },
    observed: passes,
  };
  const { misfit, addExcess } = passes;
  const prox: BuiltInProxAction["prox"] = (v, step, out) => addExcess(out, 1, v, -shareAt(misfit(v), 1 / step), v);
  return {
    state,
    code: stiffness === undefined ? { misfit, prox } : { value: (v) => 0.5 * stiffness * misfit(v) ** 2, prox },
  };
}
