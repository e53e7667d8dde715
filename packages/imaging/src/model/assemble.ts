// From a model of the measurement to a task: regulariser + constraint, and the ways into and out of the solver.
import {
  adjoint,
  applyUntyped,
  type ArrayInput,
  describeSpace,
  InputError,
  type LinearOp,
  multiply,
  sameShape,
  type Shape,
  showShape,
  sizeOf,
  type Tensor,
} from "@csalsa/core";
import { nonNegative } from "@csalsa/prox";
import {
  iterate,
  minimize,
  type Progress,
  type Result,
  solve,
  solveAsync,
  type SolveOptions,
  term,
} from "@csalsa/solvers";
import { withUnexplained } from "../noise/unexplained.ts";
import type { TaskOptions } from "../options.ts";
import type { Task, TaskResult, TaskRunOptions } from "../task.ts";
import { fidelityOf, type NoiseEstimate } from "./fidelity.ts";
import { reframed } from "./margin.ts";
import { addBackground, type Measurement, readArray } from "./measurement.ts";
import { regularizerOf } from "./regularizer.ts";

export interface Model {
  /** From the picture, with any margin, to the observed entries of the data. */
  readonly operator: LinearOp;
  /** Of the picture without its margin. Default: there is none. */
  readonly shape?: Shape;
  /** A rough picture. If it lacks the margin, its edges are repeated. Default: the solver's own first estimate. */
  readonly start?: () => Tensor;
  /** Zero at the pixels that no measurement sees, which the result sets to zero. */
  readonly support?: Float64Array;
  readonly notes?: readonly string[];
  estimateNoise(): NoiseEstimate;
  /** Which pictures to try on the data, if the model may be too far off for that noise. Default: none. */
  doubt?(noise: NoiseEstimate): "any" | "nonnegative" | undefined;
}

/** The pictures behind results, with their margins and before any rounding. */
const solved = new WeakMap<object, { readonly whole: Tensor; readonly shape: Shape }>();

const fits = (x: Tensor, { domain }: LinearOp): boolean => x.field === domain.field && sameShape(x.shape, domain.shape);

function residual(measurement: Measurement, options: TaskOptions, predicted: Tensor): Tensor {
  const { y, channels, observed } = measurement;
  const size = sizeOf(y.shape);
  const difference = { ...y, data: new Float64Array(y.data.length) };
  if (options.noise === "poisson") addBackground(difference, channels, options.background, 1);
  const { data } = difference;
  for (let i = 0, next = 0; i < data.length; i++) {
    data[i] = observed?.data[i % size] === 0 ? 0 : data[i] + predicted.data[next++] - y.data[i];
  }
  return difference;
}

function noiseOf(model: Model, data: Tensor, nonnegative: boolean): NoiseEstimate {
  const noise = model.estimateNoise();
  const tried = nonnegative ? "nonnegative" : model.doubt?.(noise);
  return tried ? withUnexplained(noise, { operator: model.operator, data, nonnegative: tried !== "any" }) : noise;
}

export function assemble<T>(
  measurement: Measurement,
  model: Model,
  options: TaskOptions,
  present: (picture: Tensor) => T,
): Task<T> {
  const space = model.operator.domain;
  const { shape = space.shape, support } = model;
  const { nonnegative = options.noise === "poisson" && space.field === "real" } = options;
  const { term: prior, synthesis } = regularizerOf(space, measurement.channels, options);
  if (nonnegative && space.field === "complex") {
    throw new InputError("nonnegative needs a real picture, but this one is complex; for MRI, set real as well");
  }
  const { prox, notes, ...level } = fidelityOf(measurement, options, (data) => noiseOf(model, data, nonnegative));
  const assumptions = { ...level, notes: [...(model.notes ?? []), ...notes] };
  const problem = minimize(
    prior,
    term(prox, synthesis ? multiply([model.operator, synthesis]) : model.operator),
    ...(nonnegative ? [synthesis ? term(nonNegative(), synthesis) : term(nonNegative())] : []),
  );

  const wholeOf = (unknown: Tensor): Tensor => (synthesis ? applyUntyped(synthesis, unknown) : unknown);
  const unknownOf = (whole: Tensor): Tensor => (synthesis ? applyUntyped(adjoint(synthesis), whole) : whole);

  function pictureOf(whole: Tensor): T {
    const picture = reframed(whole, shape);
    const { data } = picture;
    // The solver meets a constraint only to within its tolerance.
    if (nonnegative) for (let i = 0; i < data.length; i++) if (data[i] < 0) data[i] = 0;
    if (support) for (let i = 0; i < data.length; i++) if (support[i % support.length] === 0) data[i] = 0;
    return present(picture);
  }

  /** A result that was copied, as from a worker, has lost its margin: its edges are repeated. */
  function recall(name: string, result: TaskResult<T>): Tensor {
    const known = solved.get(result);
    if (known && sameShape(known.shape, shape) && fits(known.whole, model.operator)) return known.whole;
    if (result?.x === undefined) throw new InputError(`${name} must be the result of a task, which has the picture x`);
    const picture = known ? reframed(known.whole, known.shape) : readArray(name, result.x as ArrayInput, shape);
    if (picture.field === space.field && sameShape(picture.shape, shape)) return reframed(picture, space.shape);
    throw new InputError(
      `${name} is ${describeSpace(picture)}, but this task gives ${space.field} ${showShape(shape)}`,
    );
  }

  function startOf(earlier?: TaskResult<T>): Tensor | Result | undefined {
    if (!earlier) return model.start && unknownOf(reframed(model.start(), space.shape));
    return { ...earlier, x: unknownOf(recall("start", earlier)) };
  }

  const watch = (progress: Progress): Progress<T> => ({
    ...progress,
    estimate: () => pictureOf(wholeOf(progress.estimate())),
  });

  const settings = ({ start, onProgress, ...others }: TaskRunOptions<T> = {}): SolveOptions => ({
    ...others,
    start: startOf(start),
    onProgress: onProgress && ((progress) => onProgress(watch(progress))),
  });

  function finish(raw: Result): TaskResult<T> {
    const whole = wholeOf(raw.x);
    const result = { ...raw, ...assumptions, x: pictureOf(whole) };
    solved.set(result, { whole, shape });
    return result;
  }

  return {
    problem,
    ...assumptions,
    solve: (run) => finish(solve(problem, settings(run))),
    solveAsync: async (run) => finish(await solveAsync(problem, settings(run))),
    *iterate(run) {
      const steps: Iterator<Progress, Result | undefined> = iterate(problem, settings(run));
      try {
        for (let step = steps.next(); ; step = steps.next()) {
          if (step.done) return finish(step.value as Result);
          yield watch(step.value);
        }
      } finally {
        steps.return?.(undefined);
      }
    },
    residualOf: (result) => residual(measurement, options, applyUntyped(model.operator, recall("the result", result))),
  };
}
