// A problem's data ball, and the penalised term that has the same solutions: ½·weight·misfit in place of a bound on it.
import {
  applyUntyped,
  type ComputeOptions,
  InputError,
  type LinearOp,
  type Prox,
  proxAtomOf,
  type Tensor,
} from "@csalsa/core";
import { countsOf } from "@csalsa/prox";
import { minimize, type Problem, term } from "../problem/problem.ts";
import { gaussianLaw, type Law, poissonLaw } from "./laws.ts";

export interface DataBall {
  readonly operator: LinearOp;
  readonly law: Law;
  /** The squared radius, or the bound on the deviance. */
  readonly allowed: number;
  /** The terms besides the ball. */
  readonly others: Problem["terms"];
  /** The problem with the penalty in place of the ball, for its own data or others. */
  penalised(weight: number, data?: Tensor): Problem;
  /** The problem with another radius, or another bound on the deviance. */
  constrained(radius: number): Problem;
}

export function dataBallOf(problem: Problem, compute: ComputeOptions): DataBall {
  const balls = problem.terms.filter(({ prox }) => proxAtomOf(prox).ball?.center ?? countsOf(prox));
  if (balls.length !== 1) {
    throw new InputError(
      `chooseRadius needs one l2Ball with a center, or one poissonBall, but there are ${balls.length} in ${problem}`,
    );
  }
  const [own] = balls;
  const { operator } = own;
  const [{ anchor, bound = 0 }, model] = [proxAtomOf(own.prox), countsOf(own.prox)];
  const law = model
    ? poissonLaw(model.counts as Tensor<"real">, model.background, (x) => applyUntyped(operator, x, compute))
    : gaussianLaw(anchor as Tensor);
  const replaced = (prox: Prox): Problem =>
    minimize(...problem.terms.map((each) => (each === own ? term(prox, operator) : each)));
  return {
    ...{ operator, law, allowed: model ? bound : bound ** 2 },
    others: problem.terms.filter((each) => each !== own),
    penalised: (weight, data = law.data) => replaced(law.penalty(data, weight)),
    constrained: (radius) => replaced(law.ball(radius)),
  };
}
