export type { FileLoader } from "./form/scope.ts";
export * from "./problem-file.ts";
