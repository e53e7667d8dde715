// Fixed penalties for a ball under a blur that varies. The solver's sweep goes down to where its conjugate gradients
// need hundreds of steps, and had not converged after ten times as long.
import { proxAtomOf } from "@csalsa/core";
import type { Problem } from "@csalsa/solvers";
import type { Measurement } from "../model/measurement.ts";

/** The ball's penalty times σ. From 4 to 16 a photograph takes about 100 iterations, and at 16 half as many steps again. */
const OF_BALL = 6;

/** The other terms get a threshold between the noise and the mean step from one pixel to the next. */
export function ballPenalties({ terms }: Problem, { y: { data } }: Measurement, sigma: number): number[] {
  let [sum, count] = [0, 0];
  for (let i = 1; i < data.length; i++) {
    const step = Math.abs(data[i] - data[i - 1]);
    if (step >= 0) [sum, count] = [sum + step, count + 1];
  }
  const threshold = Math.sqrt(sigma * Math.max(sigma, sum / count || 0));
  return terms.map(({ prox }) => (proxAtomOf(prox).ball ? OF_BALL / sigma : 1 / threshold));
}
