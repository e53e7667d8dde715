// A ball or a quadratic inside the x-step: x(λ) = (G + λBᴴB)⁻¹(r + λBᴴy), in a basis that makes both diagonal.
import { type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { type Diagonal, type DiagonalData, multiplier, type SpectrumPasses, vectors } from "@csalsa/kernels";
import { dataSize, roundingOf } from "../numerics/rounding.ts";
import { clamp } from "../penalties/motion.ts";
import type { Kept } from "../plan/derive.ts";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import type { ReducedData } from "./reduced-data.ts";

/** The kept term as ‖gains·Vx − center‖² + unreachable. */
export interface KeptTerm extends DiagonalData {
  readonly plan: Kept;
  /** The squared misfit that no x can remove. */
  readonly unreachable: number;
  /** For a ball: the radius that is left for the rest. */
  readonly radius: number;
  /** λ times the level: the multiplier of the term is this times Bx − y. Infinite if the radius left is zero. */
  weight: number;
  /** ‖Bx − y‖ after the latest step that measured. */
  residual: number;
  /** Replaces the right side r by the coefficients of x, less `less`·r. */
  solve(r: Values, diagonal: Diagonal, level: number, less: number, measuring: boolean): void;
  /** out = center − gains·Vx */
  miss(x: Values, out: Values): void;
}

/** A Halley step this short, against the curvature, leaves an error of about its cube. */
const SHORT_STEP = 0.05;
const MOST_STEPS = 100;

/** The λ in [least, most] at which the misfit is radius², or an end of that range. 1/√misfit is concave in λ. */
function findLambda(
  secular: (lambda: number) => Float64Array,
  radius: number,
  guess: number,
  least: number,
  most: number,
): number {
  let lambda = clamp(guess, least, most);
  for (let step = 0; step < MOST_STEPS; step++) {
    const sums = secular(lambda);
    const [misfit, slope, curvature] = [sums[0], sums[1], sums[2]];
    if (!(slope > 0)) return misfit > radius ** 2 ? most : least;
    const newton = (misfit * (Math.sqrt(misfit) / radius - 1)) / slope;
    const reach = Math.abs((newton * curvature) / slope);
    const halley = reach < 0.5 ? newton / (1 + 1.5 * newton * (slope / misfit - curvature / slope)) : newton;
    const next = clamp(lambda + halley, least, most);
    if (reach < SHORT_STEP || next === lambda) return next;
    lambda = next;
  }
  return lambda;
}

export function prepareKept(
  workspace: PlanWorkspace,
  plan: Kept,
  reduced: ReducedData,
  passes: SpectrumPasses,
  largestOthers: number,
): KeptTerm {
  const { heap } = workspace;
  const { prox, form } = plan;
  const bound = prox.ball ? (prox.bound as number) : Infinity;
  const { gains, center, unreachable } = reduced;
  const radius = Math.sqrt(Math.max(0, bound ** 2 - unreachable));
  // Rounding x adds to the misfit, so the step aims that much inside the ball.
  const rounded = (16 * roundingOf(heap.precision) * dataSize(prox)) ** 2;
  const aim = Math.sqrt(radius ** 2 - Math.min(rounded, radius ** 2 / 2));
  const [multiply, { combine }] = [multiplier(heap, sizeOf(form.basis.codomain.shape)), vectors(heap, center.length)];
  const balance = largestOthers / eigenvaluesOf(form).largest || 1;
  const unit = Number.isFinite(balance) ? balance : 1;
  // Beyond this range λ acts as 0 or as ∞, and within it nothing overflows.
  const range = heap.precision === "float64" ? 1e40 : 1e14;
  let [right, current]: [Values, Diagonal | undefined] = [center, undefined];
  const secular = (lambda: number): Float64Array => passes.secular(right, current as Diagonal, kept, lambda);
  const basis = workspace.compile(form.basis);
  const kept: KeptTerm = {
    ...{ plan, gains, center, unreachable, radius },
    weight: prox.quadratic?.weight ?? 0,
    residual: NaN,
    solve(r, diagonal, level, less, measuring) {
      let lambda = kept.weight / level;
      if (prox.ball) {
        right = r;
        current = diagonal;
        lambda = radius === 0 ? unit * range : findLambda(secular, aim, lambda, unit / range, unit * range);
        kept.weight = radius === 0 ? Infinity : lambda * level;
      }
      const misfit = passes.divideWithData(r, diagonal, kept, lambda, less, measuring);
      if (measuring) kept.residual = Math.sqrt(misfit + unreachable);
    },
    miss(x, out) {
      basis.forward(x, out);
      multiply(out, out, gains);
      combine(out, 1, center, -1, out);
    },
  };
  return kept;
}
