// Real data never follow their model exactly. What no picture explains counts as noise, or the fit would chase it.
import { applyUntyped, lengthOf, type LinearOp, sizeOf, type Tensor } from "@csalsa/core";
import { nonNegative, squaredL2 } from "@csalsa/prox";
import { iterate, minimize, term } from "@csalsa/solvers";
import { rounded } from "../model/notes.ts";
import type { NoiseEstimate } from "./level.ts";

/** A fit has settled when its second half gained less than this factor, which is also the room left above it. */
const SLACK = 1.1;
/** The misfit is measured this often, and at first more often. */
const STRIDE = 8;
const MOST_ITERATIONS = 256;
/** The share of the data that must be left over for their misfit to measure the noise. */
const LEAST_SPARE = 0.1;

export interface Fit {
  readonly operator: LinearOp;
  readonly data: Tensor;
  /** Only pictures without negative values count. */
  readonly nonnegative: boolean;
}

function misfitOf({ operator, data, nonnegative }: Fit, x: Tensor): number {
  if (nonnegative) for (let i = 0; i < x.data.length; i++) if (x.data[i] < 0) x.data[i] = 0;
  const [predicted, y] = [applyUntyped(operator, x).data, data.data];
  let squares = 0;
  for (let i = 0; i < y.length; i++) squares += (predicted[i] - y[i]) ** 2;
  return Math.sqrt(squares / sizeOf(data.shape));
}

/** How a fit is run. */
export interface FitOptions {
  readonly threads?: number;
  /** Asked after every iteration. */
  readonly mustStop?: () => boolean;
}

interface Misfit {
  readonly misfit: number;
  readonly settled: boolean;
  /** Where the fit stood, if it had to stop. */
  readonly unfinished?: Tensor;
}

/** The least root mean square of Bx − y that least squares finds. It gives up on reaching `enough`. */
function* leastMisfit(fit: Fit, enough: number, { threads, mustStop }: FitOptions): Generator<void, Misfit> {
  const terms = [
    term(squaredL2({ center: fit.data }), fit.operator),
    ...(fit.nonnegative ? [term(nonNegative())] : []),
  ];
  const earlier = new Map<number, number>();
  let misfit = Infinity;
  const steps = iterate(minimize(...terms), { tolerance: 0, maxIterations: MOST_ITERATIONS, threads });
  for (const { iteration, estimate } of steps) {
    yield;
    if (mustStop?.()) {
      const x = estimate();
      return { misfit: Math.min(misfit, misfitOf(fit, x)), settled: false, unfinished: x };
    }
    if (iteration > STRIDE && iteration % STRIDE !== 0) continue;
    misfit = Math.min(misfit, misfitOf(fit, estimate()));
    if (misfit <= enough) break;
    if (iteration > STRIDE && SLACK * misfit > (earlier.get(iteration / 2) ?? Infinity))
      return { misfit, settled: true };
    earlier.set(iteration, misfit);
  }
  return { misfit, settled: false };
}

/**
 * Corrects σ by the least misfit r of any picture. Once the fit has settled, σ is at least a little above r. With m data
 * for n < m unknowns it is at most the regression estimate r·√(m/(m − n)), to which an unfinished fit can only add.
 * It pauses after each iteration.
 */
export function* withUnexplained(
  noise: NoiseEstimate,
  fit: Fit,
  options: FitOptions,
): Generator<void, { noise: NoiseEstimate; unfinished?: Tensor }> {
  const spare = 1 - lengthOf(fit.operator.domain) / fit.data.data.length;
  const regress = spare >= LEAST_SPARE;
  const { misfit, settled, unfinished } = yield* leastMisfit(fit, regress ? 0 : noise.sigma / SLACK, options);
  const sigma = Math.max(
    Math.min(noise.sigma, regress ? misfit / Math.sqrt(spare) : Infinity),
    settled ? SLACK * misfit : 0,
  );
  if (sigma === noise.sigma) return { noise, unfinished };
  const pictures = fit.nonnegative ? "non-negative picture" : "picture";
  const cause = unfinished ? "an unfinished fit" : `what no ${pictures} explains`;
  return { noise: { sigma, source: `${cause} (and as ${rounded(noise.sigma)} from ${noise.source})` }, unfinished };
}
