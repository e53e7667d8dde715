// For min Σ‖Hⱼx‖ subject to ‖Bx − y‖ ≤ ε and Aₖx ∈ Cₖ, any multipliers with Σ Hⱼᴴpⱼ + Σ Aₖᴴqₖ + Bᴴp = 0 prove
//
//     optimum ≥ (−⟨p, y⟩ − ε‖p‖ − Σ sup ⟨qₖ, Cₖ⟩) / max dual norm of pⱼ.
//
// ADMM's multipliers nearly meet the equality. One pⱼ is moved by Hⱼ(HⱼᴴHⱼ)⁺e to remove the error e, after p has been
// moved to remove the part of e in the null space of Hⱼ.
import { dot as plainDot, gramianOf, isScalar, type PlanWorkspace, type Values } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { roundingOf } from "../numerics/rounding.ts";
import { conjugateGradient } from "../numerics/conjugate-gradient.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Step } from "../steps/step.ts";
import { type Constraint, innerConstraint, splitConstraint } from "./constraint.ts";
import { jointLowerBound } from "./joint-repair.ts";
import { termMultiplier } from "./multipliers.ts";
import { type PseudoInverse, pseudoInverse } from "./pseudo-inverse.ts";
import { spreading } from "./spreading.ts";

const NULL_ACCURACY = { reduction: 1e-13, relative: Infinity, mostSteps: 30 };

/** With a `goal` it works harder, until it has proved that much or gives up. */
export type LowerBound = (goal?: number) => number;

/** Prepares the bound, if the problem has this form, and the step has blocks or one norm's Gramian is diagonal in a basis. */
export function prepareLowerBound(
  workspace: PlanWorkspace,
  splits: readonly PreparedSplit[],
  step: Step,
  withGoals: boolean,
): LowerBound | undefined {
  const { data } = step;
  const ball = data ? undefined : splits.find(({ split }) => split.prox.ball);
  const others = splits.filter((each) => each !== ball);
  const fits = ({ split: { prox }, code }: PreparedSplit): boolean =>
    prox.convex && !!(prox.indicator || code.dualNorm);
  if (!(data?.plan.prox.ball ?? ball) || !others.every(fits)) return undefined;
  const repairable = others.filter(({ split, term }) => !split.prox.indicator && gramianOf(term.operator)?.unitary);
  const repaired = repairable.find(({ term }) => isScalar(gramianOf(term.operator)!)) ?? repairable[0];
  const norms = others.filter(({ split }) => !split.prox.indicator);
  const metric = norms.length > 1 || !repaired ? step.metric : undefined;
  const moved = metric ? norms : [repaired];
  if (!moved[0]) return undefined;
  const terms = others.map((each) => termMultiplier(workspace, each, moved.includes(each)));
  const pullTerms = (out: Values, adding = false): void => terms.forEach(({ pull }, j) => pull(out, adding || j > 0));
  const sets = others.filter(({ split }) => split.prox.indicator);
  const supports = (): number => sets.reduce((sum, { state }) => sum + (state.support?.() ?? Infinity), 0);
  const constraint = data
    ? innerConstraint(workspace, data, step.x, pullTerms)
    : splitConstraint(workspace, ball as PreparedSplit);
  if (metric) {
    return jointLowerBound(workspace, step.x, {
      ...{ constraint, metric, pullTerms, supports },
      ballPlace: ball ? splits.indexOf(ball) : -1,
      norms: norms.map((prepared) => ({
        prepared,
        place: splits.indexOf(prepared),
        multiplier: terms[others.indexOf(prepared)],
      })),
    });
  }
  const inverse = pseudoInverse(workspace, gramianOf(repaired.term.operator)!);
  const spread = withGoals ? spreading(workspace, repaired, inverse) : undefined;
  const [own, rest] = [terms[others.indexOf(repaired)], terms.filter((_, j) => others[j] !== repaired)];
  return lowerBound(workspace, step.x, {
    constraint,
    inverse,
    pullTerms,
    supports,
    largestDualNorm: (correction, goal) =>
      Math.max(
        ...rest.map(({ dualNorm }) => dualNorm(correction)),
        spread && goal > 1 ? spread(correction, goal) : own.dualNorm(correction),
      ),
  });
}

interface Dual {
  readonly constraint: Constraint;
  /** Of the repaired term's HᴴH. */
  readonly inverse: PseudoInverse;
  /** out = Σ Hⱼᴴpⱼ + Σ Aₖᴴqₖ, or out += that. */
  pullTerms(out: Values, adding: boolean): void;
  /** Σ sup ⟨qₖ, Cₖ⟩ */
  supports(): number;
  /** Of the pⱼ, after the repaired one has been moved by −Hⱼ·correction. */
  largestDualNorm(correction: Values, goal: number): number;
}

/** It works in one array like x, and in one like y unless B can work in place. */
function lowerBound({ heap }: PlanWorkspace, x: Values, dual: Dual): LowerBound {
  const { constraint, inverse } = dual;
  const [domain, data] = [vectors(heap, x.length), vectors(heap, constraint.length)];
  const [workScratch, dataScratch] = [heap.scratch(x.length), heap.scratch(constraint.inPlace ? 0 : constraint.length)];
  const [coordinates, shift] = [heap.allocate(inverse.nullity), heap.allocate(inverse.nullity)];
  let work: Values;

  /** work = Bᴴp, for the p that `fill` writes. */
  function pullBack<T>(fill: (p: Values) => T): T {
    const own = dataScratch.take();
    const p = constraint.inPlace ? work : own;
    const result = fill(p);
    constraint.adjoint(p, work);
    dataScratch.release();
    return result;
  }

  function nullSystem(input: Values, out: Values): void {
    inverse.expand(input, work);
    pullBack((image) => constraint.forward(work, image));
    inverse.reduce(work, out);
  }
  const solveNull = conjugateGradient(heap, coordinates.length, nullSystem, (r, out) => out.set(r));

  /** work = (HᴴH)⁺e. Returns −⟨p, y⟩, ‖p‖, and what the part of e in the null space could cost the bound. */
  function correct(shifted: boolean): { worth: number; size: number; leftover: number } {
    if (shifted) inverse.expand(shift, work);
    const sizes = pullBack((p) => {
      if (shifted) {
        constraint.forward(work, p);
        data.scale(p, -1, p);
      }
      constraint.multiplier(p, shifted);
      return { worth: -constraint.dotCenter(p), size: Math.sqrt(data.dot(p, p)) };
    });
    dual.pullTerms(work, true);
    inverse.solve(work, coordinates);
    return { ...sizes, leftover: 2 * Math.sqrt(plainDot(coordinates, coordinates) * domain.dot(x, x)) };
  }

  return (goal = Infinity) => {
    work = workScratch.take();
    let { worth, size, leftover } = correct(false);
    // The most that rounding does to ⟨p, y⟩.
    const margin = 4 * roundingOf(heap.precision) * size * constraint.dataSize;
    const tolerable = Math.max(1e3 * margin, 1e-9 * Math.abs(worth));
    if (leftover > Math.min(tolerable, 1e-6 * Math.abs(worth))) {
      solveNull(shift.fill(0), coordinates, NULL_ACCURACY);
      ({ worth, size, leftover } = correct(true));
    }
    const value = worth - constraint.radius * size - dual.supports() - leftover - margin;
    const bound = value / dual.largestDualNorm(work, value / goal);
    workScratch.release();
    // Norms are never negative, which is a bound too.
    return leftover <= tolerable && bound > 0 && bound < Infinity ? bound : 0;
  };
}
