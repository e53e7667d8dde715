import { type Precision, proxAtomOf } from "@csalsa/core";
import type { Problem } from "../problem/problem.ts";
import type { Assessment } from "./assess.ts";
import type { Verdict } from "./monitor.ts";
import { dataSize, resolutionOf } from "../numerics/rounding.ts";

const figure = (value: number): number => Number(value.toPrecision(5));

export function messageOf({ status, term }: Verdict, iterations: number, { feasible, residual }: Assessment): string {
  const after = `after ${iterations} iteration${iterations === 1 ? "" : "s"}`;
  const unmet = feasible ? "" : ", with a constraint not yet met";
  switch (status) {
    case "converged":
      return `Converged ${after}.`;
    case "iteration-limit":
      return `Not converged ${after}${unmet}; allow more iterations or a larger tolerance.`;
    case "time-limit":
      return `Out of time ${after}${unmet}; allow more time or a larger tolerance.`;
    case "cancelled":
      return `Cancelled ${after}${unmet}.`;
    case "infeasible":
      return (
        `Infeasible: no x meets ${term ? `${term} and the other constraints` : "the constraint"}. ` +
        `The least residual found is ${figure(residual)}; allow more noise than that, or correct the model.`
      );
    case "breakdown":
      return `Numerical breakdown ${after}: ${term} gave NaN or infinity; check its prox and its operator.`;
  }
}

export function warningsOf({ terms }: Problem, precision: Precision): string[] {
  if (precision === "float64") return [];
  return terms.flatMap(({ prox }) => {
    const { ball, bound = 0 } = proxAtomOf(prox);
    const least = ball?.center ? resolutionOf(precision) * dataSize(proxAtomOf(prox)) : 0;
    if (bound >= least) return [];
    return [`ε = ${figure(bound)} is below ${figure(least)}, which float32 can resolve on these data; use float64`];
  });
}
