// The bound divides by the largest dual norm, which a few entries decide. Any p with the same Hᴴp proves as much, so
// their excess can be spread over the others: accelerated projected gradient on the distance to the dual ball,
//
//     p ← p − (I − H(HᴴH)⁺Hᴴ) prox(p),
//
// where the norm's prox is what lies beyond that ball.
import { lengthOf, type PlanWorkspace, type Values } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import type { PreparedSplit } from "../splits/prepare.ts";
import { multiplierOf } from "./multipliers.ts";
import type { PseudoInverse } from "./pseudo-inverse.ts";

/** Each costs about an iteration. Where 30 do not reach a gap of 1%, more iterations do so sooner. */
const MOST_ROUNDS = 30;
/** The ball's radius lies this share of the way from 1 to the goal, so that the goal is passed and not just neared. */
const AIM = 0.8;

/** The least dual norm found, from p − H·correction on, in trying to reach `goal`. The correction is overwritten. */
export type Spreading = (correction: Values, goal: number) => number;

export function spreading(workspace: PlanWorkspace, prepared: PreparedSplit, inverse: PseudoInverse): Spreading {
  const [{ heap }, { operator, action, code }] = [workspace, prepared];
  const length = lengthOf(operator.codomain);
  const [addMultiplier, { combine, scale }] = [multiplierOf(workspace, prepared), vectors(heap, length)];
  const scratches = [heap.scratch(length), heap.scratch(length), heap.scratch(length)];
  const coordinates = heap.allocate(inverse.nullity);
  return (work, goal) => {
    let [p, ahead] = [scratches[0].take(), scratches[1].take()];
    const part = scratches[2].take();
    action.forward(work, p);
    scale(p, -1, p);
    addMultiplier(p);
    ahead.set(p);
    let least = code.dualNorm?.(p) ?? Infinity;
    for (let round = 0; round < MOST_ROUNDS && least > goal; round++) {
      code.prox(ahead, 1 + AIM * (goal - 1), part);
      combine(ahead, 1, ahead, -1, part);
      action.adjoint(part, work);
      inverse.solve(work, coordinates);
      action.forward(work, part);
      combine(ahead, 1, ahead, 1, part);
      const momentum = (round + 1) / (round + 3);
      combine(p, 1 + momentum, ahead, -momentum, p);
      [p, ahead] = [ahead, p];
      least = Math.min(least, code.dualNorm?.(p) ?? Infinity);
    }
    for (const scratch of scratches.toReversed()) scratch.release();
    return least;
  };
}
