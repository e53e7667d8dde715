// The misfit e = Bx − y + d, for a scaled multiplier d, without an array like y: Bᴴ of each part and their inner
// products are enough, and a move of x changes those by way of the Gramian alone.
import { lengthOf, type PlanWorkspace, type Values } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import type { KeptTerm } from "./data-term.ts";

/**
 * The sums are exact to about 10⁻⁶ of what the moves have changed, as a NUFFT's filter and float32 are. So they are
 * computed afresh from x when that is this many times the squared misfit, which keeps its error below 10⁻⁴.
 */
const MOST_CHANGE = 100;

export interface TrackedMisfit {
  /** ‖Bx − y‖² and ‖e‖² */
  squares(): { residual: number; whole: number };
  /** ‖Bx − y − share·e‖² */
  apart(share: number): number;
  /** out = Bᴴe */
  gradient(out: Values): void;
  /** Makes the sums those of x, if they are unknown or have drifted. */
  refresh(x: Values): void;
  /** x has moved by distance·direction, and `image` is BᴴB·direction. */
  move(distance: number, direction: Values, image: Values): void;
  /** d = share·e */
  carry(share: number): void;
}

export function trackedMisfit({ heap }: PlanWorkspace, term: KeptTerm): TrackedMisfit {
  const length = lengthOf(term.plan.operator.domain);
  const [ofResidual, ofMultiplier] = [heap.allocate(length), heap.allocate(length)];
  const [{ combine, dot }, data] = [vectors(heap, length), vectors(heap, term.center.length)];
  const scratch = heap.scratch(term.center.length);
  // ‖r‖², ⟨r, d⟩ and ‖d‖², for r = Bx − y.
  let [residual, mixed, multiplier, changed] = [0, 0, 0, Infinity];
  const whole = (): number => residual + 2 * mixed + multiplier;
  return {
    squares: () => ({ residual: Math.max(0, residual), whole: Math.max(0, whole()) }),
    apart: (share) => Math.max(0, residual - 2 * share * (residual + mixed) + share ** 2 * whole()),
    gradient: (out) => combine(out, 1, ofResidual, 1, ofMultiplier),
    refresh(x) {
      if (changed <= MOST_CHANGE * residual) return;
      const miss = scratch.take();
      term.miss(x, miss);
      [residual, changed] = [data.dot(miss, miss), 0];
      term.adjoint(miss, ofResidual);
      scratch.release();
    },
    move(distance, direction, image) {
      const change = distance ** 2 * dot(direction, image);
      residual += 2 * distance * dot(ofResidual, direction) + change;
      changed += change;
      if (multiplier > 0) mixed += distance * dot(ofMultiplier, direction);
      combine(ofResidual, 1, ofResidual, distance, image);
    },
    carry(share) {
      combine(ofMultiplier, share, ofResidual, share, ofMultiplier);
      [mixed, multiplier] = [share * (residual + mixed), Math.max(0, share ** 2 * whole())];
    },
  };
}
