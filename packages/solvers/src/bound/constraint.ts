// The ball that the lower bound rests on, whether it was split or kept in the x-step.
import { type BuiltInAction, lengthOf, type PlanWorkspace, type Values } from "@csalsa/core";
import { type Heap, vectors } from "@csalsa/kernels";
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

/** The ball inside the x-step, in its reduced form. `pullOthers` gives Σ Hᴴp over the other terms. */
export function innerConstraint(
  { heap }: PlanWorkspace,
  data: KeptTerm,
  x: Values,
  pullOthers: (out: Values) => void,
): Constraint {
  const { center, radius, plan, forward, adjoint } = data;
  const leastSquares = radius === 0 ? data.leastSquares : undefined;
  const [ownScratch, othersScratch] = [heap.scratch(center.length), heap.scratch(leastSquares ? x.length : 0)];
  const { combine, scale } = vectors(heap, center.length);

  function setMultiplier(p: Values): void {
    if (!leastSquares) {
      data.miss(x, p);
      return scale(p, data.weight, p);
    }
    // An exact equality leaves no residual to scale.
    const others = othersScratch.take();
    pullOthers(others);
    leastSquares(others, p);
    othersScratch.release();
    scale(p, -1, p);
  }

  return {
    ...{ length: center.length, radius, forward, adjoint },
    dataSize: dataSize(plan.prox),
    dotCenter: dotWith(heap, center),
    multiplier(out, adding) {
      if (!adding) return setMultiplier(out);
      const own = ownScratch.take();
      setMultiplier(own);
      combine(out, 1, out, 1, own);
      ownScratch.release();
    },
  };
}
