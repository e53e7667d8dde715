// The ball that the lower bound rests on, whether it was split or kept in the x-step.
import { type BuiltInAction, lengthOf, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { type Heap, multiplier, vectors } from "@csalsa/kernels";
import { dataSize } from "../numerics/rounding.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { KeptTerm } from "../steps/data-term.ts";
import { multiplierOf } from "./multipliers.ts";

/** The constraint ‖Bx − y‖ ≤ radius, with its multiplier p. Both directions of B may overwrite their input. */
export interface Constraint extends BuiltInAction {
  /** Of y. */
  readonly length: number;
  readonly radius: number;
  /** At least ‖y‖. */
  readonly dataSize: number;
  /** ⟨p, y⟩ */
  dotCenter(p: Values): number;
  /** out = p, or out += p. */
  multiplier(out: Values, adding: boolean): void;
}

function dotWith(heap: Heap, center: Values): (p: Values) => number {
  const { dot } = vectors(heap, center.length);
  return (p) => dot(p, center);
}

/** A ball around some entries counts as one around all, with zeros in both Bx and y at the others. */
export function splitConstraint(workspace: PlanWorkspace, ball: PreparedSplit): Constraint {
  const [{ prox }, { observed }, { heap }] = [ball.split, ball.state, workspace];
  const [action, add] = [workspace.compileConsuming(ball.operator), multiplierOf(workspace, ball)];
  const [length, center] = [lengthOf(ball.operator.codomain), prox.ball?.center];
  return {
    ...action,
    length,
    radius: prox.bound as number,
    dataSize: dataSize(prox),
    dotCenter: observed?.dotCenter ?? (center ? dotWith(heap, heap.copyOf(center.data)) : () => 0),
    forward(x, out) {
      action.forward(x, out);
      observed?.mask(out);
    },
    multiplier: (out, adding) => add(adding ? out : out.fill(0)),
  };
}

/** The kept ball in its reduced form, which has the same points. `pullOthers` gives Σ Hᴴp over the other terms. */
export function keptConstraint(
  workspace: PlanWorkspace,
  kept: KeptTerm,
  x: Values,
  pullOthers: (out: Values) => void,
): Constraint {
  const [{ heap }, { center, gains, radius, plan }] = [workspace, kept];
  const basis = workspace.compileConsuming(plan.form.basis);
  const multiply = multiplier(heap, sizeOf(plan.form.basis.codomain.shape));
  const [ownScratch, othersScratch] = [heap.scratch(center.length), heap.scratch(radius > 0 ? 0 : x.length)];
  const { combine, scale } = vectors(heap, center.length);

  function setMultiplier(p: Values): void {
    if (radius > 0) {
      kept.miss(x, p);
      return scale(p, -kept.weight, p);
    }
    // An equality leaves no residual to scale, so p is found by least squares.
    const others = othersScratch.take();
    pullOthers(others);
    basis.forward(others, p);
    othersScratch.release();
    for (let i = 0; i < p.length; i++) p[i] = gains[i % gains.length] > 0 ? -p[i] / gains[i % gains.length] : 0;
  }

  return {
    length: center.length,
    radius,
    dataSize: dataSize(plan.prox),
    dotCenter: dotWith(heap, center),
    forward(input, out) {
      basis.forward(input, out);
      multiply(out, out, gains);
    },
    adjoint(p, out) {
      multiply(p, p, gains);
      basis.adjoint(p, out);
    },
    multiplier(out, adding) {
      if (!adding) return setMultiplier(out);
      const own = ownScratch.take();
      setMultiplier(own);
      combine(out, 1, out, 1, own);
      ownScratch.release();
    },
  };
}
