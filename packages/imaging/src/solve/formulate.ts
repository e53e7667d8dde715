// From a model of the measurement to a problem: regulariser + constraint.
import { adjoint, applyUntyped, InputError, type LinearOp, multiply, type Shape, type Tensor } from "@csalsa/core";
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
import type { PictureOptions } from "../model/options.ts";
import { regularizerOf } from "../model/regularizer.ts";
import { choiceNote, type NoiseEstimate, withFloors } from "../noise/level.ts";
import { ballPenalties } from "./ball-penalties.ts";
import { after, stopwatch } from "./clock.ts";
import { checkNoiseOptions, type Fidelity, fidelityOf } from "./fidelity.ts";
import type { Method } from "./method.ts";
import { penalisedMethod } from "./penalised.ts";
import { isCostly, precisionFor } from "./precision.ts";
import type { Assumptions, TaskRunOptions } from "./task.ts";
import { type Volume, volumeMethod, VOLUME_NOTE, weighedCounts } from "./volume.ts";
import { weightedFormulation } from "./weighted.ts";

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
  /** The column of a sinogram's axis of rotation. */
  readonly center?: number;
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
  /** The largest weight of the data that the choice of the radius may take, for noise of this σ. Default: any. */
  mostWeight?(sigma: number): number;
  /**
   * Whether the radius is to be chosen among pictures that are not negative, given the first guess at σ. A kernel with
   * large errors predicts its data well with negative light, so cross-validation would fit those errors.
   */
  seesLight?(sigma: number): boolean;
  /** The data without the guesses among them, if there are any. Those have no noise, and would mislead the choice. */
  measured?: () => Part;
  /** Parts that stand for a large picture in the choice of its radius. Default: it is chosen on the whole. */
  crops?(): readonly Part[] | undefined;
  /** Whether the blur varies. Its steps are conjugate gradients, so its crops and its penalty spare it all they can. */
  readonly varies?: boolean;
  /** Present for a volume of counts, which gets a weight in place of a radius. */
  readonly volume?: Volume;
  /** The warnings about a solution. Default: none. */
  review?(solution: Solution): readonly string[];
}

/** Some data and what measured them. */
export interface Part extends Pick<Model, "operator" | "start"> {
  readonly measurement: Measurement;
}

export interface Formulation extends Pick<Fidelity, "relativeNoise"> {
  readonly problem: Problem;
  /** Where the misfit is a penalty there is no ε, and a result takes its own misfit for it. */
  readonly assumptions: Omit<Assumptions, "epsilon"> & { readonly epsilon?: number };
  /** Fixed penalties, one for each term. Default: automatic. */
  readonly penalty?: readonly number[];
  /** Default: that of the regulariser. */
  readonly method?: Method;
  /** The rough solution at which the choice of the radius ended. */
  readonly start?: Result;
  /** Present if a limit ended that choice. The formulation then serves one run only. */
  readonly stopped?: "time-limit" | "cancelled";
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
  const open = options.epsilon === undefined && (options.sigma === undefined || !!options.bestRadius);
  const chooses = open && sigma !== 0 && !model.volume;

  function pose({ measurement: data, operator, start }: Part, bounded: boolean, level: PictureOptions) {
    const { terms: prior, synthesis } = regularizerOf(operator.domain, data.channels, options, model.separateParts);
    const { prox, ...fidelity } = model.volume
      ? weighedCounts(data, model.volume, options)
      : fidelityOf(data, { ...options, ...level }, isCostly(operator));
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
  const method = model.volume && volumeMethod(problem, measurement, model.volume, options);
  const penalty =
    model.varies && "sigma" in level && level.sigma ? ballPenalties(problem, measurement, level.sigma) : undefined;
  const said = [...notes, ...noiseless, ...(method ? [VOLUME_NOTE] : [])];
  let known: Formulation | undefined = chooses
    ? undefined
    : { problem, relativeNoise, method, penalty, assumptions: { ...level, notes: said } };

  function sampleOf(part: Part): Sample {
    const posed = pose(part, bounded, guess);
    return { problem: posed.problem, start: posed.first() };
  }
  function sample(): Sample {
    const part = (model.varies ? model.crops?.()?.[0] : undefined) ?? model.measured?.();
    return part ? sampleOf(part) : { problem, start: first() };
  }

  const shown = (x: Tensor): Tensor =>
    reframed(synthesis ? applyUntyped(synthesis, x) : x, model.shape ?? domain.shape);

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
    const most = (choice.sigma && model.mostWeight?.(choice.sigma)) || Infinity;
    const weight = Math.min(choice.weight, most) / strength ** 2;
    const assumed = {
      ...(choice.sigma !== undefined && { sigma: strength * choice.sigma }),
      notes: chosen
        ? notes
        : (weighted?.assumptions.notes ?? [...notes, choiceNote(choice, rough?.floor, crops?.length)]),
    };
    if (model.varies) {
      const ball = dataBallOf(problem, { precision, threads: run.threads });
      const penalised = { problem: ball.penalised(weight), radiusOf: ball.law.radius };
      const formulation = {
        ...{ problem: penalised.problem, relativeNoise, assumptions: assumed, stopped: choice.stopped },
        method: penalisedMethod({ ...penalised, sigma: choice.sigma, shown }),
      };
      return choice.stopped ? formulation : (known = formulation);
    }
    const fit = yield* radiusAt({ problem, start: from }, weight, left());
    const { radius: epsilon, start, stopped } = fit;
    const own = bounded === nonnegative ? fit : pose(whole, nonnegative, { epsilon, strength: 1 });
    const formulation = { problem: own.problem, start, stopped, relativeNoise, assumptions: { ...assumed, epsilon } };
    if (!stopped) known = formulation;
    return formulation;
  }

  return { nonnegative, synthesis, start: first, sample, settle };
}
