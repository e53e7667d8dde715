// What is reported is computed afresh from the x that is returned, never taken from the iteration's own variables.
import { lengthOf, type PlanWorkspace, productOf, type ProxAtom, rowConstant, type Values } from "@csalsa/core";
import { squaredDistance, vectors } from "@csalsa/kernels";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Step } from "../steps/step.ts";
import { dataSize, roundingOf } from "../numerics/rounding.ts";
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
  /** The largest misfit that counts as meeting the bound of a constraint. */
  allowance(prox: ProxAtom, tolerance: number): number;
}

/** The share by which a constraint may be exceeded, at most. */
const SLACK = 5e-4;

/** A split that constrains x itself, or some of its entries: projecting on it is exact and needs no transform. */
function constrainsEntries({ split, term }: PreparedSplit): boolean {
  const onEntries = productOf(term.operator).factors.every(({ atom }) => atom.selection);
  return !!split.prox.indicator && onEntries && rowConstant(term.operator) === 1;
}

/** If `projecting`, the estimate is x projected on the constraints that act on its entries. */
export function assessor(
  { heap }: PlanWorkspace,
  splits: readonly PreparedSplit[],
  { x, kept }: Step,
  projecting: boolean,
): Assessor {
  const rounding = 64 * roundingOf(heap.precision);
  const slackFor = (tolerance: number): number => Math.max(Math.min(SLACK, tolerance / 2), rounding);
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
  const keptPart = kept && { scratch: heap.scratch(kept.center.length), ...vectors(heap, kept.center.length) };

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

  function allowance(prox: ProxAtom, tolerance: number): number {
    const [bound = 0, size] = [prox.bound, dataSize(prox)];
    // A bound of zero is met to a share of the data's size.
    const equality = bound <= 64 * roundingOf("float64") * size;
    return equality ? Math.max(2e-3 * slackFor(tolerance), rounding) * size : bound * (1 + slackFor(tolerance));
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
      result = { objective: 0, residual, feasible: residual <= allowance(prox, tolerance) };
    } else {
      const nearest = part.nearest.take();
      code.prox(image, 1, nearest);
      const squares = Math.max(part.own.dot(image, image), dot(estimate, estimate));
      result = {
        objective: 0,
        residual: 0,
        feasible: part.distance(image, nearest) <= slackFor(tolerance) ** 2 * squares,
      };
      part.nearest.release();
    }
    part.image.release();
    return result;
  }

  function assessKept(estimate: Values, tolerance: number): Assessment | undefined {
    if (!kept || !keptPart) return undefined;
    const miss = keptPart.scratch.take();
    kept.miss(estimate, miss);
    const residual = Math.sqrt(keptPart.dot(miss, miss) + kept.unreachable);
    keptPart.scratch.release();
    const { prox } = kept.plan;
    if (prox.quadratic) return { objective: 0.5 * prox.quadratic.weight * residual ** 2, residual, feasible: true };
    const floor = prox.anchor ? 0 : rounding * Math.sqrt(dot(estimate, estimate));
    return { objective: 0, residual, feasible: residual <= allowance(prox, tolerance) + floor };
  }

  return {
    allowance,
    estimate: () => withEstimate((estimate) => new Float64Array(estimate)),
    assess: (tolerance) =>
      withEstimate((estimate) => {
        const [ofKept, ofSplits] = [
          assessKept(estimate, tolerance),
          parts.map((part) => assessSplit(part, estimate, tolerance)),
        ];
        const all = ofKept ? [ofKept, ...ofSplits] : ofSplits;
        const ofData = ofSplits[splits.indexOf(dataSplit(splits) as PreparedSplit)];
        return {
          objective: all.reduce((sum, { objective }) => sum + objective, 0),
          residual: (kept?.plan.prox.anchor ? ofKept : (ofData ?? ofKept))?.residual ?? 0,
          feasible: all.every(({ feasible }) => feasible),
        };
      }),
  };
}
