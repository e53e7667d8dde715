import { InputError, type Prox, type Space } from "@csalsa/core";
import { minimize, type Problem, term } from "../problem/problem.ts";
import { derive } from "./derive.ts";

/** A problem whose structure has been worked out. Solve it in place of the problem. */
export interface Plan<X extends Space = Space> {
  readonly problem: Problem<X>;
  /** Whether the x-step is exact. If not, it takes conjugate gradients. */
  readonly exact: boolean;
  /** The plan with another function in one term, such as a ball around new data. The operators' work is reused. */
  withProx(index: number, prox: Prox): Plan<X>;
}

export function problemOf<X extends Space>(owner: string, given: Problem<X> | Plan<X>): Problem<X> {
  const problem = given && "problem" in given ? given.problem : given;
  if (Array.isArray(problem?.terms)) return problem;
  throw new InputError(`${owner} expects a problem; make one with minimize(term(prox, op), …)`);
}

/** Derives the steps of a problem. Spectra and Gramians stay with its operators for as long as they live. */
export function plan<X extends Space>(given: Problem<X>): Plan<X> {
  const problem = problemOf("plan", given);
  return {
    problem,
    exact: derive(problem).method.name !== "cg",
    withProx(index, prox) {
      if (!problem.terms[index]) {
        throw new InputError(`withProx: the index must be from 0 to ${problem.terms.length - 1}, but is ${index}`);
      }
      const terms = problem.terms.map((old, i) => (i === index ? term(prox, old.operator) : old));
      return plan(minimize(...terms) as Problem as Problem<X>);
    },
  };
}
