// What is reported is computed afresh from the x that is returned, never taken from the iteration's own variables.
import { lengthOf, type PlanWorkspace, productOf, rowConstant, type Values } from "@csalsa/core";
import { squaredDistance, vectors } from "@csalsa/kernels";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Step } from "../steps/step.ts";
import { allowanceOf, roundingOf, slackOf } from "../numerics/rounding.ts";
import { dataSplit, distanceFrom } from "./totals.ts";

export interface Assessment {
  readonly objective: number;
  readonly residual: number;
  /** Whether every constraint holds. */
  readonly feasible: boolean;
}

export interface Assessor {
  /** A copy of the estimate. */
  estimate(): Float64Array;
  assess(tolerance: number): Assessment;
}

/** A split that constrains x itself, or some of its entries: projecting on it is exact and needs no transform. */
function constrainsEntries({ split, term }: PreparedSplit): boolean {
  const onEntries = productOf(term.operator).factors.every(({ atom }) => atom.selection);
  return !!split.prox.indicator && onEntries && rowConstant(term.operator) === 1;
}

/** If `projecting`, the estimate is x projected on the constraints that act on its entries. */
export function assessor(
  { heap }: PlanWorkspace,
  splits: readonly PreparedSplit[],
  { x, data }: Step,
  projecting: boolean,
): Assessor {
  const rounding = 64 * roundingOf(heap.precision);
  const { combine, dot } = vectors(heap, x.length);
  const parts = splits.map((split) => {
    const length = lengthOf(split.operator.codomain);
    const scratch = { image: heap.scratch(length), nearest: heap.scratch(length) };
    return { ...split, ...scratch, own: vectors(heap, length), distance: squaredDistance(heap, length) };
  });
  // Bounds such as x ≥ 0 come last, so that they hold exactly.
  const projections = parts
    .filter((part) => projecting && constrainsEntries(part))
    .sort((a, b) => Number(!a.split.prox.anchor) - Number(!b.split.prox.anchor));
  const [copyScratch, changeScratch] = [heap.scratch(projections.length && x.length), heap.scratch(x.length)];
  const innerPart = data && { scratch: heap.scratch(data.center.length), ...vectors(heap, data.center.length) };

  function withEstimate<T>(use: (estimate: Values) => T): T {
    if (projections.length === 0) return use(x);
    const copy = copyScratch.take();
    copy.set(x);
    for (const { action, code, image, nearest } of projections) {
      const [before, after, change] = [image.take(), nearest.take(), changeScratch.take()];
      action.forward(copy, before);
      code.prox(before, 1, after);
      // Taking the old entries out before putting the new ones in rounds nothing.
      action.adjoint(before, change);
      combine(copy, 1, copy, -1, change);
      action.adjoint(after, change);
      combine(copy, 1, copy, 1, change);
      [changeScratch, nearest, image].forEach((scratch) => scratch.release());
    }
    const result = use(copy);
    copyScratch.release();
    return result;
  }

  function assessSplit(part: (typeof parts)[number], estimate: Values, tolerance: number): Assessment {
    const { split, action, code, state } = part;
    const { prox } = split;
    if (state.norm) return { objective: state.norm.measure(estimate).value, residual: 0, feasible: true };
    const image = part.image.take();
    action.forward(estimate, image);
    let result: Assessment;
    if (!prox.indicator) {
      const value = code.value?.(image) ?? 0;
      const objective = value === Infinity ? state.measurement.value : value;
      result = { objective, residual: distanceFrom(value, prox.quadratic?.weight ?? Infinity), feasible: true };
    } else if (code.misfit && (prox.bound || prox.anchor)) {
      const residual = code.misfit(image);
      result = { objective: 0, residual, feasible: residual <= allowanceOf(prox, tolerance, heap.precision) };
    } else {
      const nearest = part.nearest.take();
      code.prox(image, 1, nearest);
      const squares = Math.max(part.own.dot(image, image), dot(estimate, estimate));
      result = {
        objective: 0,
        residual: 0,
        feasible: part.distance(image, nearest) <= slackOf(tolerance, heap.precision) ** 2 * squares,
      };
      part.nearest.release();
    }
    part.image.release();
    return result;
  }

  function assessInner(estimate: Values, tolerance: number): Assessment | undefined {
    if (!data || !innerPart) return undefined;
    const miss = innerPart.scratch.take();
    data.miss(estimate, miss);
    const residual = Math.sqrt(innerPart.dot(miss, miss) + data.unreachable);
    innerPart.scratch.release();
    const { prox } = data.plan;
    if (prox.quadratic) return { objective: 0.5 * prox.quadratic.weight * residual ** 2, residual, feasible: true };
    const floor = prox.anchor ? 0 : rounding * Math.sqrt(dot(estimate, estimate));
    return { objective: 0, residual, feasible: residual <= allowanceOf(prox, tolerance, heap.precision) + floor };
  }

  return {
    estimate: () => withEstimate((estimate) => new Float64Array(estimate)),
    assess: (tolerance) =>
      withEstimate((estimate) => {
        const [ofInner, ofSplits] = [
          assessInner(estimate, tolerance),
          parts.map((part) => assessSplit(part, estimate, tolerance)),
        ];
        const all = ofInner ? [ofInner, ...ofSplits] : ofSplits;
        const ofData = ofSplits[splits.indexOf(dataSplit(splits) as PreparedSplit)];
        return {
          objective: all.reduce((sum, { objective }) => sum + objective, 0),
          residual: (data?.plan.prox.anchor ? ofInner : (ofData ?? ofInner))?.residual ?? 0,
          feasible: all.every(({ feasible }) => feasible),
        };
      }),
  };
}
