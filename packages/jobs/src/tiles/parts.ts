// The three steps of a divided job. They are loaded together and on demand, since one problem should not wait for them.
export { join } from "./join.ts";
export { solvePart } from "./solve.ts";
export { split } from "./split.ts";
