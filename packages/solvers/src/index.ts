export { conjugateGradient } from "./numerics/conjugate-gradient.ts";
export { checkOptions, RUN_OPTIONS, type RunOptions, type SolveOptions } from "./problem/options.ts";
export { derive, innerTermOf } from "./plan/derive.ts";
export { type Plan, plan, problemOf } from "./plan/plan.ts";
export { describeTerm, minimize, type Problem, type Term, term } from "./problem/problem.ts";
export type { HistoryEntry, Progress, Result, Status, WarmState } from "./problem/result.ts";
export { complete, completeAsync, mapSteps } from "./run/complete.ts";
export { iterate, solve, solveAsync } from "./solve.ts";
export {
  basisPursuit,
  type ConstrainedProblem,
  cSalsa,
  cSalsa1,
  cSalsa2,
  type InverseProblem,
  type PrintedOptions,
  salsa,
} from "./named.ts";
export { dataBallOf } from "./radius/data-ball.ts";
export { explain } from "./plan/explain.ts";
export {
  type ChooseRadiusOptions,
  chooseRadius,
  type ChosenRadius,
  chooseWeight,
  type ChosenWeight,
  radiusAt,
  type Sample,
} from "./radius/choose.ts";
