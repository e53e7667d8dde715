// From a model of the measurement to a problem: regulariser + constraint.
import {
  adjoint,
  applyUntyped,
  InputError,
  type LinearOp,
  multiply,
  norm,
  type Shape,
  type Tensor,
} from "@csalsa/core";
import { nonNegative } from "@csalsa/prox";
import {
  chooseWeight,
  type ChosenWeight,
  dataBallOf,
  minimize,
  type Problem,
  radiusAt,
  type Result,
  type Sample,
  term,
} from "@csalsa/solvers";
import { reframed } from "../model/margin.ts";
import type { Measurement } from "../model/measurement.ts";
import { rounded } from "../model/notes.ts";
import type { PictureOptions } from "../model/options.ts";
import { regularizerOf } from "../model/regularizer.ts";
import { choiceNote, type NoiseEstimate, withFloors } from "../noise/level.ts";
import { after, stopwatch } from "./clock.ts";
import { checkNoiseOptions, type Fidelity, fidelityOf } from "./fidelity.ts";
import { precisionFor } from "./precision.ts";
import type { Assumptions, TaskRunOptions } from "./task.ts";

/** What a run found, in the solver's units. */
export interface Solution {
  /** Without its margin. */
  readonly x: Tensor;
  readonly sigma?: number;
  /** ‖Bx − y‖ */
  readonly misfit: number;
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
  /** The weight of the data that suits TV at this σ, if the estimate of σ is good enough to need no search. */
  weightAt?(sigma: number): number | undefined;
  /** Whether the picture is nearly real, so that its imaginary part should not follow the edges of its real part. */
  readonly separateParts?: boolean;
  /**
   * The data as they were given, if the operator is onto another form of them, and what a picture gives in their shape.
   */
  readonly given?: { readonly measurement: Measurement; predict(picture: Tensor): Tensor };
  /** Whether the operator holds a kernel, which is never quite right. */
  readonly inexact?: boolean;
  /**
   * Whether the radius is to be chosen among pictures that are not negative, given the first guess at σ. A kernel with
   * large errors predicts its data well with negative light, so cross-validation would fit those errors.
   */
  seesLight?(sigma: number): boolean;
  /** The data without the guesses among them, if there are any. Those have no noise, and would mislead the choice. */
  measured?: () => Part;
  /** Parts that stand for a large picture in the choice of its radius. Default: it is chosen on the whole. */
  crops?(): readonly Part[] | undefined;
  /** The warnings about a solution. Default: none. */
  review?(solution: Solution): readonly string[];
}

/** Some data and what measured them. */
export interface Part extends Pick<Model, "operator" | "start"> {
  readonly measurement: Measurement;
}

export interface Formulation extends Pick<Fidelity, "relativeNoise"> {
  readonly problem: Problem;
  readonly assumptions: Assumptions;
  /** The rough solution at which the choice of the radius ended. */
  readonly start?: Result;
  /** Present if a limit ended that choice. The formulation then serves one run only. */
  readonly stopped?: "time-limit" | "cancelled";
  /** Present if the run is to find the radius that goes with this weight of the data. Until then it is a guess. */
  readonly weight?: number;
}

type Limits = Pick<TaskRunOptions, "precision" | "threads" | "signal" | "timeLimit" | "gap">;

export interface Formulator {
  readonly nonnegative: boolean;
  /** From the unknown to the picture, unless they are the same. */
  readonly synthesis?: LinearOp;
  /** The model's first estimate of the unknown, if it has one. */
  start(): Tensor | undefined;
  /** The whole problem, as the choice of the radius sees it. */
  sample(): Sample;
  /** Chooses the radius, unless that is done or not needed, with a pause after each iteration. */
  settle(limits: Limits): Generator<unknown, Formulation>;
}

/** Within this range of σ, no square or weight leaves that of float32. */
const FLOAT32_SCALE = 1e10;

function weightedFormulation(
  problem: Problem,
  weight: number,
  sigma: number,
  strength: number,
  notes: readonly string[],
): Formulation {
  const { allowed, law } = dataBallOf(problem, {});
  const epsilon = Math.sqrt(allowed);
  const note = `σ was estimated as ${rounded(sigma)}, and the radius is that of the weight which suits it.`;
  return {
    ...{ problem, weight: weight / strength ** 2 },
    relativeNoise: Math.max(sigma, 1 / sigma) < FLOAT32_SCALE ? epsilon / norm(law.data) : 0,
    assumptions: { sigma: strength * sigma, epsilon, notes: [...notes, note] },
  };
}

/** Checks the options at once, and leaves only the choice of the radius for later. */
export function formulate(measurement: Measurement, model: Model, given: PictureOptions): Formulator {
  const options = { ...given };
  const { domain } = model.operator;
  const { nonnegative = options.noise === "poisson" && domain.field === "real", strength = 1, chosen } = options;
  if (nonnegative && domain.field === "complex") {
    throw new InputError("nonnegative needs a real picture, but this one is complex; for MRI, set real as well");
  }
  checkNoiseOptions(options);
  const poisson = options.noise === "poisson";
  const stated = options.sigma ?? chosen?.sigma;
  const estimates = !poisson && stated === undefined && options.epsilon === undefined;
  const rough = estimates ? withFloors(model.estimateNoise(), measurement.quantum, options.noiseFloor) : undefined;
  const sigma = stated ?? rough?.sigma;
  // Data without noise are met exactly.
  const chooses = options.epsilon === undefined && sigma !== 0 && (options.sigma === undefined || !!options.bestRadius);

  function pose({ measurement: data, operator, start }: Part, bounded: boolean, level: PictureOptions) {
    const { terms: prior, synthesis } = regularizerOf(operator.domain, data.channels, options, model.separateParts);
    const { prox, ...fidelity } = fidelityOf(data, { ...options, ...level });
    const problem = minimize(
      ...prior,
      term(prox, synthesis ? multiply([operator, synthesis]) : operator),
      ...(bounded ? [synthesis ? term(nonNegative(), synthesis) : term(nonNegative())] : []),
    );
    function first(): Tensor | undefined {
      const picture = start && reframed(start(), operator.domain.shape);
      return picture && synthesis ? applyUntyped(adjoint(synthesis), picture) : picture;
    }
    return { ...fidelity, problem, synthesis, first };
  }

  const whole = { ...model, measurement };
  const bounded = nonnegative || (!!rough && chooses && !!model.seesLight?.(rough.sigma));
  const guess = { sigma, strength: chooses ? 1 : strength };
  const { problem, synthesis, first, relativeNoise, ...level } = pose(whole, bounded, guess);
  const notes = model.notes ?? [];
  const noiseless = rough ? ["No noise was found, so the data are met exactly."] : [];
  let known: Formulation | undefined = chooses
    ? undefined
    : { problem, relativeNoise, assumptions: { ...level, notes: [...notes, ...noiseless] } };

  function sampleOf(part: Part): Sample {
    const posed = pose(part, bounded, guess);
    return { problem: posed.problem, start: posed.first() };
  }
  const sample = (): Sample => (model.measured ? sampleOf(model.measured()) : { problem, start: first() });

  const ruled = rough && chooses && !options.bestRadius && (options.regularizer ?? "tv") === "tv";
  const weight = ruled ? model.weightAt?.(rough.sigma) : undefined;
  const byRule = weight === undefined ? undefined : { weight, sigma };
  const weighted = byRule && weightedFormulation(problem, byRule.weight, sigma as number, strength, notes);

  function* settle({ gap, ...run }: Limits): Generator<unknown, Formulation> {
    // Only a ball has a lower bound.
    if (weighted && gap === undefined) return weighted;
    if (known) return known;
    const seconds = stopwatch();
    const precision = precisionFor(relativeNoise, run);
    const left = (): Limits => ({ ...run, precision, timeLimit: after(seconds(), run).timeLimit });
    const crops = chosen ? undefined : model.crops?.();
    const samples = (): Sample[] => crops?.map(sampleOf) ?? [sample()];
    const noise = { sigma: options.sigma, noiseFloor: rough?.floor.sigma, inexact: model.inexact };
    const choice: ChosenWeight = chosen ?? byRule ?? (yield* chooseWeight(samples(), { ...noise, ...left() }));
    const from = (crops ? undefined : choice.nearest) ?? first();
    const fit = yield* radiusAt({ problem, start: from }, choice.weight / strength ** 2, left());
    const { radius: epsilon, start, stopped } = fit;
    const own = bounded === nonnegative ? fit : pose(whole, nonnegative, { epsilon, strength: 1 });
    const assumptions = {
      ...(choice.sigma !== undefined && { sigma: strength * choice.sigma }),
      epsilon,
      notes: chosen
        ? notes
        : (weighted?.assumptions.notes ?? [...notes, choiceNote(choice, rough?.floor, crops?.length)]),
    };
    const formulation = { problem: own.problem, start, stopped, relativeNoise, assumptions };
    if (!stopped) known = formulation;
    return formulation;
  }

  return { nonnegative, synthesis, start: first, sample, settle };
}
