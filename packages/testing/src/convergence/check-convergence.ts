import {
  InputError,
  isTrusted,
  type LinearOp,
  type PlainProx,
  type Prox,
  proxAtomOf,
  relativeDistance,
  type Space,
  trialsOf,
  withPlainProx,
} from "@csalsa/core";
import { describeTerm, type Plan, plan, type Problem, problemOf, type Term } from "@csalsa/solvers";
import { CheckError, type CheckOptions, judge } from "../check.ts";
import { checkAdjoint, checkLinearity, checkStructure } from "../operator-checks.ts";
import { checkProx } from "../prox-checks.ts";
import type { Finding } from "./finding.ts";
import { columnRank } from "./rank.ts";

export interface Hypothesis extends Finding {
  /** "convex" stands for closed, proper and convex; "linear" includes a true adjoint and true declarations. */
  readonly name: "convex" | "linear" | "full-column-rank" | "summable-errors";
  /** The index of the term that it is about, if it is about one. */
  readonly term?: number;
}

export interface ConvergenceReport {
  /** Whether no hypothesis is false. */
  readonly holds: boolean;
  readonly hypotheses: readonly Hypothesis[];
  /** One line for each hypothesis. */
  toString(): string;
}

function probing(reason: string, check: () => void): Finding {
  try {
    check();
    return { verdict: "probed", reason };
  } catch (error) {
    if (error instanceof CheckError || error instanceof InputError) return { verdict: "false", reason: error.message };
    throw error;
  }
}

function convexity({ prox, operator }: Required<Term>, options: CheckOptions): Finding {
  if (!prox.convex) return { verdict: "false", reason: `${prox} is marked as not convex` };
  if (proxAtomOf(prox).trusted) return { verdict: "proved", reason: `${prox} is closed, proper and convex` };
  const reason = `${prox} behaves as the proximal map of a closed, proper, convex function`;
  return probing(reason, () => checkProx(prox, operator.codomain, options));
}

function linearity(op: LinearOp, options: CheckOptions): Finding {
  if (isTrusted(op)) return { verdict: "proved", reason: `${op} is built from the catalogue` };
  return probing(`${op} is linear, with its adjoint and its declared structure`, () =>
    [checkLinearity, checkAdjoint, checkStructure].forEach((check) => check(op, options)),
  );
}

/** Whether calls on one input move, and by ever less, as they do if each goes on from the one before. */
function keepsImproving(prox: Prox, space: Space, seeds: readonly number[]): boolean {
  const improves = ({ map }: PlainProx): boolean =>
    trialsOf(prox, space, seeds).some(({ x, step }) => {
      const results = Array.from({ length: 20 }, () => map(x, step));
      return relativeDistance(results[18], results[19]) < relativeDistance(results[0], results[1]);
    });
  return withPlainProx(prox, space, improves, CheckError);
}

function summability(problem: Problem, seeds: readonly number[]): Finding {
  const inexact = problem.terms.filter(({ prox }) => proxAtomOf(prox).approximate);
  const stuck = inexact.find(({ prox, operator }) => !keepsImproving(prox, operator.codomain, seeds));
  if (stuck) {
    return { verdict: "false", reason: `${stuck.prox} makes the same error at each call; let it start warm` };
  }
  const step = plan(problem).exact
    ? "the x-step is exact"
    : "the x-step is solved ever more closely, with summable errors";
  if (inexact.length > 0) {
    return { verdict: "probed", reason: `${step}, and ${inexact[0].prox} is approximate but improves at each call` };
  }
  const own = problem.terms.some(({ prox }) => !proxAtomOf(prox).trusted);
  return { verdict: own ? "probed" : "proved", reason: `${step}, and no prox is marked as approximate` };
}

/**
 * Goes through the hypotheses under which ADMM converges (Eckstein and Bertsekas; Theorem 1 of the C-SALSA paper), and
 * says of each whether it is proved, probed or false. That the problem has a solution is not among them: `solve`
 * reports an infeasible one.
 */
export function checkConvergence<X extends Space>(
  subject: Problem<X> | Plan<X>,
  options: CheckOptions = {},
): ConvergenceReport {
  const problem: Problem = problemOf("checkConvergence", subject);
  const { seeds } = judge(options, 1);
  const ofTerms = problem.terms.flatMap((each, term): Hypothesis[] => [
    { name: "convex", term, ...convexity(each, options) },
    { name: "linear", term, ...linearity(each.operator, options) },
  ]);
  const sound = ofTerms.every(({ name, verdict }) => name !== "linear" || verdict !== "false");
  const moot: Finding = { verdict: "false", reason: "it means nothing while an operator is faulty" };
  const operators = problem.terms.map(({ operator }) => operator);
  const hypotheses: Hypothesis[] = [
    ...ofTerms,
    { name: "full-column-rank", ...(sound ? columnRank(problem.domain, operators, seeds[0]) : moot) },
    { name: "summable-errors", ...(sound ? summability(problem, seeds) : moot) },
  ];
  const line = ({ verdict, name, term, reason }: Hypothesis): string =>
    `${verdict.padEnd(6)}  ${name}${term === undefined ? "" : `, ${describeTerm(problem.terms[term])}`}: ${reason}`;
  return {
    holds: hypotheses.every(({ verdict }) => verdict !== "false"),
    hypotheses,
    toString: () => hypotheses.map(line).join("\n"),
  };
}
