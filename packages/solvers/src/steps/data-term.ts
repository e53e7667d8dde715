// A ball or a quadratic inside the x-step: x(λ) = (G + λBᴴB)⁻¹(r + λBᴴy), with the λ that the term asks for.
import type { Precision, ProxAtom, Values } from "@csalsa/core";
import type { Diagonal, DiagonalData, SpectrumPasses } from "@csalsa/kernels";
import type { Penalties } from "../control/penalties.ts";
import { clamp } from "../numerics/clamp.ts";
import { dataSize, roundingOf } from "../numerics/rounding.ts";
import type { BlockTerm, InnerTerm, IteratedTerm } from "../plan/derive.ts";
import type { Stage } from "./step.ts";

/** The term's misfit in the form ‖Ax − center‖² + unreachable, with A made of the basis and a diagonal, or B itself. */
export interface DataTerm {
  readonly plan: InnerTerm | BlockTerm | IteratedTerm;
  readonly center: Values;
  /** The squared misfit that no x can remove. */
  readonly unreachable: number;
  /** The least ‖Bx − y‖ of any x, as far as the steps so far have shown. */
  leastResidual: number;
  /** For a ball: the radius that is left for the rest. */
  readonly radius: number;
  /** For a ball that is met only in the end: whether the misfit has stalled outside it while the multiplier grew. */
  readonly lagging?: { readonly stalled: boolean };
  /** What the objective loses because a quadratic has a split variable that is not yet Bx. Default: it has none. */
  gap?: number;
  /** λ times the level: the multiplier of the term is this times Ax − center. Infinite if the radius left is zero. */
  weight: number;
  /** ‖Bx − y‖ after the latest step that measured. */
  residual: number;
  /** By how much completing the data lowered the latest step's objective, over half the level. */
  refinement: number;
  /** Replaces the right side r by the coefficients of x, less `less`·r. */
  solve(r: Values, diagonal: Diagonal, less: number, penalties: Penalties, stage: Stage): void;
  /** out = Ax */
  forward(x: Values, out: Values): void;
  /** out = Aᴴp, for a p in the range of A, which is overwritten. */
  adjoint(p: Values, out: Values): void;
  /** out = Ax − center */
  miss(x: Values, out: Values): void;
  /** Where the weight is infinite: the p for which Aᴴp is nearest to `pull`. */
  leastSquares?(pull: Values, p: Values): void;
  /** Takes a first estimate that the step did not make. */
  startFrom?(x: Values): void;
}

/** What is seen of such a term from outside its step. */
export type KeptTerm = Omit<DataTerm, "solve">;

/** F, −F′/2 and F″/6, for the squared misfit F(λ) of x(λ). */
export type Secular = (lambda: number) => Float64Array;

export interface MultiplierSearch {
  /** The λ that weighs the data like the other terms. */
  readonly unit: number;
  /** Beyond these λ acts as 0 and as ∞. */
  readonly least: number;
  readonly most: number;
  /** The λ at which the misfit is the radius, or an end of the range. */
  find(secular: Secular, guess: number): number;
}

/** A Halley step this short, against the curvature, leaves an error of about its cube. */
const SHORT_STEP = 0.05;
const MOST_STEPS = 100;

/** Halley's method on 1/√F, which is concave in λ. `balance` is the gain of the other terms over that of the data. */
export function multiplierSearch(
  prox: ProxAtom,
  radius: number,
  balance: number,
  precision: Precision,
): MultiplierSearch {
  // Rounding x adds to the misfit, so the step aims that much inside the ball.
  const rounded = (16 * roundingOf(precision) * dataSize(prox)) ** 2;
  const aim = Math.sqrt(radius ** 2 - Math.min(rounded, radius ** 2 / 2));
  // Within this range nothing overflows.
  const [unit, range] = [(Number.isFinite(balance) && balance) || 1, precision === "float64" ? 1e40 : 1e14];
  const [least, most] = [unit / range, unit * range];
  return {
    unit,
    least,
    most,
    find(secular, guess) {
      let lambda = clamp(guess, least, most);
      for (let step = 0; step < MOST_STEPS; step++) {
        const sums = secular(lambda);
        const [misfit, slope, curvature] = [sums[0], sums[1], sums[2]];
        if (!(slope > 0)) return misfit > aim ** 2 ? most : least;
        const newton = (misfit * (Math.sqrt(misfit) / aim - 1)) / slope;
        const reach = Math.abs((newton * curvature) / slope);
        const halley = reach < 0.5 ? newton / (1 + 1.5 * newton * (slope / misfit - curvature / slope)) : newton;
        const next = clamp(lambda + halley, least, most);
        if (reach < SHORT_STEP || next === lambda) return next;
        lambda = next;
      }
      return lambda;
    },
  };
}

/** A data term in variables z in which it is diagonal. For a ball it is ‖d·z − u‖ ≤ radius. */
export interface DiagonalFit {
  readonly passes: SpectrumPasses;
  readonly reduced: DiagonalData;
  readonly radius: number;
  /** The squared misfit that no z can remove. */
  readonly unreachable: number;
  readonly search: MultiplierSearch;
}

/** `term.solve` for such a term. */
export function solveDiagonal(
  term: DataTerm,
  { passes, reduced, radius, unreachable, search }: DiagonalFit,
  ...[r, diagonal, less, { level }, { measuring }]: Parameters<DataTerm["solve"]>
): void {
  let lambda = term.weight / level;
  if (term.plan.prox.ball) {
    lambda = radius === 0 ? search.most : search.find((at) => passes.secular(r, diagonal, reduced, at), lambda);
    term.weight = radius === 0 ? Infinity : lambda * level;
  }
  const misfit = passes.divideWithData(r, diagonal, reduced, lambda, less, measuring);
  if (measuring) term.residual = Math.sqrt(misfit + unreachable);
}
