// The packages that compute, which the build joins into one script. See scripts/precompile-library.ts.
export * as core from "@csalsa/core";
export * as imaging from "@csalsa/imaging";
export * as operators from "@csalsa/operators";
export * as prox from "@csalsa/prox";
export * as solvers from "@csalsa/solvers";
export { rehearse } from "./rehearse.ts";
