import { type LinearOp, type Precision, productOf } from "@csalsa/core";
import type { RunOptions } from "@csalsa/solvers";

/**
 * The least σ, as a share of the data's root mean square. On a photograph, the two precisions give pictures 0.003σ
 * apart at 1e-3, 0.03σ at 3e-4 and up to 1.3σ at 1e-4. The rounding of 8-bit data alone is 1.1e-3 or more.
 */
const LEAST_NOISE = 5e-4;
/** Down to this both precisions take the same iterations. At 1e-5 they stop up to 0.2σ apart. */
const LEAST_TOLERANCE = 1e-4;

/** Projections and non-uniform transforms are most of a run's time, and take about half as long in float32. */
export const isCostly = (operator: LinearOp): boolean =>
  productOf(operator).factors.some(({ atom }) => atom.shiftInvariant);

/**
 * The precision in which a task solves: `precision` if it is given, else float32 where that loses nothing.
 * `relativeNoise` is σ over the data's root mean square for integer data or a costly operator, and else 0. A `gap` takes
 * float64, since rounding can keep the lower bound from proving even 1%.
 */
export function precisionFor(
  relativeNoise: number,
  { precision, tolerance = LEAST_TOLERANCE, gap }: Pick<RunOptions, "precision" | "tolerance" | "gap">,
): Precision {
  const coarse = relativeNoise >= LEAST_NOISE && tolerance >= LEAST_TOLERANCE && gap === undefined;
  return precision ?? (coarse ? "float32" : "float64");
}
