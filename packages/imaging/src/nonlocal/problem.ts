// The problem of the non-local prior, from that of TV: the filter takes the place of TV, and a quadratic that of the ball.
// A ball would need the filter's residual in advance, and that depends on the picture.
import {
  adjoint,
  applyUntyped,
  type ComputeOptions,
  handOver,
  productOf,
  type Prox,
  proxAtomOf,
  type Tensor,
} from "@csalsa/core";
import { squaredL2 } from "@csalsa/prox";
import { derive, innerTermOf, minimize, type Problem, type SolveOptions, type Term, term } from "@csalsa/solvers";
import { filterOf, groupsOn } from "./filter.ts";
import { dataWeight, type Reach, reachOf } from "./schedule.ts";

/** Data without noise have this many times the filter's penalty. At 30, a blur with mirrored edges loses 0.2 dB. */
const STIFFEST = 1000;

export interface NonlocalModel {
  /** The observed entries. */
  readonly data: Tensor;
  readonly reach: Reach;
  /** Whether the data are the whole picture and noise, and nothing constrains it. */
  readonly denoises: boolean;
  problemWith(filter: Prox): Problem;
  /** How to solve such a problem, for its filter to act at this level. */
  settingsAt(problem: Problem, level: number): Pick<SolveOptions, "penalty" | "splitting">;
}

/** `convex` has the terms of `formulate`: TV, the ball around the data, and any constraints. */
export function nonlocalModel(convex: Problem, sigma: number, compute: ComputeOptions = {}): NonlocalModel {
  const [, ball, ...constraints] = convex.terms;
  const { operator } = ball;
  const data = proxAtomOf(ball.prox).anchor as Tensor;
  const direct = productOf(operator).factors.length === 0;
  const reach = direct ? { gain: 1, share: 1 } : reachOf(operator, compute);
  const weight = dataWeight(sigma, reach);
  // Data without noise are kept exactly.
  const fit: Term = weight < Infinity ? term(squaredL2({ center: handOver(data), weight }), operator) : ball;
  return {
    ...{ data, reach, denoises: direct && constraints.length === 0 && fit !== ball },
    problemWith: (filter) => minimize(term(filter), fit, ...constraints),
    settingsAt(problem, level) {
      const penalty = 1 / level ** 2;
      if (innerTermOf(derive(problem))) return { penalty };
      // The rounds are too short for a data term that lags: with coils, the derived split loses 1.2 dB. Split at B under
      // its own weight, the term is met by conjugate gradients in the x-step.
      const ofData = Math.min(weight, (STIFFEST * penalty) / reach.gain);
      return { splitting: "plain", penalty: problem.terms.map((_, j) => (j === 1 ? ofData : penalty)) };
    },
  };
}

/** The problem of one round, for `explain`. A run matches patches on its estimates; here they are matched on Bᴴy. */
export function nonlocalProblem(convex: Problem, sigma: number): Problem {
  const { data, problemWith } = nonlocalModel(convex, sigma);
  const guide = applyUntyped(adjoint(convex.terms[1].operator), data);
  return problemWith(filterOf(groupsOn(convex.domain, guide)));
}
