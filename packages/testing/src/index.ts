export { toMatrix } from "@csalsa/core";
export * from "./arbitraries.ts";
export * from "./arbitrary-operator.ts";
export { CheckError, type CheckOptions } from "./check.ts";
export * from "./operator-checks.ts";
export * from "./prox-checks.ts";
export * from "./convergence/check-convergence.ts";
export type { Verdict } from "./convergence/finding.ts";
