// From a model of the measurement to a problem: regulariser + constraint.
import { InputError, type LinearOp, multiply, type Shape, type Tensor } from "@csalsa/core";
import { nonNegative } from "@csalsa/prox";
import { minimize, type Problem, term } from "@csalsa/solvers";
import type { Measurement } from "../model/measurement.ts";
import type { TaskOptions } from "../model/options.ts";
import { regularizerOf } from "../model/regularizer.ts";
import type { NoiseEstimate } from "../noise/level.ts";
import { type FitOptions, withUnexplained } from "../noise/unexplained.ts";
import { type Fidelity, fidelityOf, observedPart } from "./fidelity.ts";
import type { Assumptions } from "./task.ts";

/** What a run found, in the solver's units. */
export interface Solution {
  /** Without its margin. */
  readonly x: Tensor;
  readonly sigma?: number;
  /** Bx − y at the observed entries. */
  residual(): Tensor;
  /** Bᴴr. */
  backProjected(residual: Tensor): Tensor;
}

export interface Model {
  /** From the picture, with any margin, to the observed entries of the data. */
  readonly operator: LinearOp;
  /** Of the picture without its margin. Default: there is none. */
  readonly shape?: Shape;
  /** A rough picture. If it lacks the margin, its edges are repeated. Default: the solver's own first estimate. */
  readonly start?: () => Tensor;
  /** Zero at the pixels that no measurement sees, which the result sets to zero. */
  readonly support?: Float64Array;
  /** From a result's units to those of the solver, in place. Default: they are the same. */
  readonly decode?: (picture: Tensor) => Tensor;
  /** The opacity of the result. */
  readonly alpha?: Tensor<"real">;
  readonly notes?: readonly string[];
  readonly warnings?: readonly string[];
  estimateNoise(): NoiseEstimate;
  /** Which pictures to try on the data, if the model may be too far off for that noise. Default: none. */
  doubt?(noise: NoiseEstimate): "any" | "nonnegative" | undefined;
  /** The warnings about a solution. Default: none. */
  review?(solution: Solution): readonly string[];
}

export interface Formulation extends Pick<Fidelity, "relativeNoise"> {
  readonly problem: Problem;
  readonly assumptions: Assumptions;
  /** The picture at which the fit of the noise had to stop. The formulation then serves one run only. */
  readonly unfinished?: Tensor;
}

export interface Formulator {
  readonly nonnegative: boolean;
  /** From the unknown to the picture, unless they are the same. */
  readonly synthesis?: LinearOp;
  /** Fits the noise, unless that is done or not needed, with a pause after each iteration. */
  settle(options: FitOptions): Generator<void, Formulation>;
}

/** Checks the options at once, and leaves only the fit for later. */
export function formulate(measurement: Measurement, model: Model, given: TaskOptions): Formulator {
  const { operator } = model;
  const options = { ...given };
  const { nonnegative = options.noise === "poisson" && operator.domain.field === "real" } = options;
  const { terms: prior, synthesis } = regularizerOf(operator.domain, measurement.channels, options);
  if (nonnegative && operator.domain.field === "complex") {
    throw new InputError("nonnegative needs a real picture, but this one is complex; for MRI, set real as well");
  }

  function formulation(estimate: () => NoiseEstimate): Formulation {
    const { prox, notes, relativeNoise, ...level } = fidelityOf(measurement, options, estimate);
    const problem = minimize(
      ...prior,
      term(prox, synthesis ? multiply([operator, synthesis]) : operator),
      ...(nonnegative ? [synthesis ? term(nonNegative(), synthesis) : term(nonNegative())] : []),
    );
    return { problem, relativeNoise, assumptions: { ...level, notes: [...(model.notes ?? []), ...notes] } };
  }

  let rough: NoiseEstimate | undefined;
  let known = formulation(() => (rough = model.estimateNoise()));
  let tried = rough && (nonnegative ? "nonnegative" : model.doubt?.(rough));

  function* settle(run: FitOptions): Generator<void, Formulation> {
    if (!rough || !tried) return known;
    const fit = { operator, data: observedPart(measurement.y, measurement.observed), nonnegative: tried !== "any" };
    const { noise, unfinished } = yield* withUnexplained(rough, fit, run);
    if (unfinished) return { ...formulation(() => noise), unfinished };
    [known, tried] = [formulation(() => noise), undefined];
    return known;
  }

  return { nonnegative, synthesis, settle };
}
