// With several unknowns no one term sees all of x, so all multipliers move to remove the error e of the dual equality:
//
//     pⱼ − wⱼHⱼδ and p − wBδ,   where (Σ wⱼHⱼᴴHⱼ + wBᴴB) δ = e.
//
// The x-step inverts that system but for what the proxes have absorbed, so it preconditions conjugate gradients.
import { adjoint, lowerProduct, type PlanWorkspace, type Values } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { conjugateGradient } from "../numerics/conjugate-gradient.ts";
import { roundingOf } from "../numerics/rounding.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Metric } from "../steps/step.ts";
import type { Constraint } from "./constraint.ts";
import type { TermMultiplier } from "./multipliers.ts";

/** What is left of e is charged to the bound. It is brought down to this share, a hundredth of the default tolerance. */
const LEFTOVER = 1e-5;
const MOST_STEPS = 60;

export interface JointDual {
  readonly constraint: Constraint;
  readonly metric: Metric;
  /** The terms that are norms, each with its place among the splits. */
  readonly norms: readonly { prepared: PreparedSplit; place: number; multiplier: TermMultiplier }[];
  /** The place of the ball among the splits, or −1 if it is inside the x-step. */
  readonly ballPlace: number;
  /** out += Σ Hⱼᴴpⱼ + Σ Aₖᴴqₖ */
  pullTerms(out: Values, adding: true): void;
  /** Σ sup ⟨qₖ, Cₖ⟩ */
  supports(): number;
}

export function jointLowerBound(workspace: PlanWorkspace, x: Values, dual: JointDual): () => number {
  const [{ heap }, { constraint, metric, norms }] = [workspace, dual];
  const [domain, data] = [vectors(heap, x.length), vectors(heap, constraint.length)];
  const lengths = [x.length, x.length, x.length, x.length, constraint.length, constraint.length];
  const scratches = lengths.map((length) => heap.scratch(length));
  const gramians = norms.map(
    ({ prepared: { operator } }) => workspace.compile(lowerProduct(adjoint(operator), operator)).forward,
  );
  const ballWeight = (): number => metric.weights[dual.ballPlace] ?? metric.balance;
  let error: Values, residual: Values, shift: Values, part: Values, p: Values, image: Values;

  /** image = Bδ. The constraint may overwrite its input. */
  function observe(input: Values): void {
    part.set(input);
    constraint.forward(part, image);
  }
  function system(input: Values, out: Values): void {
    observe(input);
    data.scale(image, ballWeight(), image);
    constraint.adjoint(image, out);
    gramians.forEach((gramian, j) => {
      gramian(input, part);
      domain.combine(out, 1, out, metric.weights[norms[j].place], part);
    });
  }
  const solve = conjugateGradient(heap, x.length, system, metric.invert);
  const costOf = (e: Values): number => 2 * Math.sqrt(domain.dot(e, e) * domain.dot(x, x));
  const worthOf = (): number =>
    -constraint.dotCenter(p) - constraint.radius * Math.sqrt(data.dot(p, p)) - dual.supports();

  return () => {
    [error, residual, shift, part, p, image] = scratches.map((scratch) => scratch.take());
    constraint.multiplier(p, false);
    image.set(p);
    constraint.adjoint(image, error);
    dual.pullTerms(error, true);
    residual.set(error);
    const reduction = (LEFTOVER * Math.abs(worthOf())) / costOf(error);
    solve(shift.fill(0), residual, { reduction, relative: Infinity, mostSteps: MOST_STEPS });
    system(shift, residual);
    domain.combine(residual, 1, error, -1, residual);
    observe(shift);
    data.combine(p, 1, p, -ballWeight(), image);
    const sizes = norms.map(({ place, multiplier }) => {
      domain.scale(part, metric.weights[place], shift);
      return multiplier.dualNorm(part);
    });
    const margin = 4 * roundingOf(heap.precision) * Math.sqrt(data.dot(p, p)) * constraint.dataSize;
    const bound = (worthOf() - costOf(residual) - margin) / Math.max(...sizes);
    for (const scratch of scratches.toReversed()) scratch.release();
    return bound > 0 && bound < Infinity ? bound : 0;
  };
}
