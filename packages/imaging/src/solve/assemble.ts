// From a model of the measurement to a task: regulariser + constraint, and the ways into and out of the solver.
import {
  adjoint,
  applyUntyped,
  type ArrayInput,
  type ComputeOptions,
  describeSpace,
  InputError,
  lazy,
  type LinearOp,
  sameShape,
  type Shape,
  showShape,
  sizeOf,
  type Tensor,
} from "@csalsa/core";
import { complete, completeAsync, mapSteps, type Progress, type Result, type Sample } from "@csalsa/solvers";
import { codesAsTensor, MASKED, USED } from "../model/left-out.ts";
import { reframed } from "../model/margin.ts";
import { addBackground, type Measurement, readArray } from "../model/measurement.ts";
import type { TaskOptions } from "../model/options.ts";
import { after, stopwatch } from "./clock.ts";
import { observedPart } from "./fidelity.ts";
import { type Formulation, formulate, type Model, type Solution } from "./formulate.ts";
import { methodFor } from "./method.ts";
import { precisionFor } from "./precision.ts";
import type { Task, TaskResult, TaskRunOptions } from "./task.ts";

export type { Model };

/** The pictures behind results, with their margins and before any rounding. */
const solved = new WeakMap<object, { whole: Tensor; shape: Shape; compute: ComputeOptions }>();

const samples = new WeakMap<object, () => Sample>();

/** A task as one of the crops on which a weight is chosen. */
export const sampleOfTask = (task: Task): Sample => (samples.get(task) as () => Sample)();

const fits = (x: Tensor, { domain }: LinearOp): boolean => x.field === domain.field && sameShape(x.shape, domain.shape);

function residual(measurement: Measurement, options: TaskOptions, predicted: Tensor): Tensor {
  const { y, channels, observed, anchors, codes } = measurement;
  const size = sizeOf(y.shape);
  const difference = { ...y, data: new Float64Array(y.data.length) };
  if (options.noise === "poisson") addBackground(difference, channels, options.background, 1);
  const { data } = difference;
  const [model, given, seen] = [predicted.data, y.data, observed?.data];
  for (let i = 0, next = 0; i < data.length; i++) {
    data[i] = seen && seen[i % size] === 0 ? 0 : data[i] + model[next++] - given[i];
  }
  if (anchors && codes) for (let i = 0; i < data.length; i++) if (codes[i] !== USED) data[i] = 0;
  return difference;
}

function leftOutOf({ y, observed, codes }: Measurement): Tensor<"real"> {
  if (codes) return codesAsTensor(y.shape, codes);
  const data = observed?.data.map((seen) => (seen === 0 ? MASKED : USED)) ?? new Float64Array(sizeOf(y.shape));
  return { field: "real", shape: y.shape, data };
}

const inFloat32 = ({ quantum }: Measurement): string =>
  `Solved in float32, since ${quantum > 0 ? "the data are integers and " : ""}the noise is far above its rounding.`;

/** What a run says if it ended in the choice of the radius. */
function cutShort(status: "cancelled" | "time-limit"): Pick<Result, "status" | "message"> {
  const during = "during the choice of the radius, so σ and the picture are rough";
  const message =
    status === "cancelled"
      ? `Cancelled ${during}.`
      : `Out of time ${during}; allow more time, or give the noise level.`;
  return { status, message };
}

/** Early estimates ring under any model. A right one settles in about 30 iterations, and a wrong one may never converge. */
const SETTLED_AFTER = 100;

const hasSettled = ({ status, iterations }: Result): boolean =>
  status === "converged" || status === "infeasible" || (status !== "breakdown" && iterations >= SETTLED_AFTER);

export function assemble<T>(
  measurement: Measurement,
  model: Model,
  options: TaskOptions,
  present: (picture: Tensor) => T,
): Task<T> {
  const space = model.operator.domain;
  const { shape = space.shape, support, alpha, warnings = [], decode = (picture) => picture } = model;
  const leftOut = lazy(() => leftOutOf(model.given?.measurement ?? measurement));
  const methodOf = methodFor(shape, measurement.channels, options);
  const foundRadius = lazy((): number => task.solve().epsilon);
  const { nonnegative, synthesis, start: firstEstimate, sample, settle } = formulate(measurement, model, options);

  const wholeOf = (unknown: Tensor): Tensor => (synthesis ? applyUntyped(synthesis, unknown) : unknown);
  const unknownOf = (whole: Tensor): Tensor => (synthesis ? applyUntyped(adjoint(synthesis), whole) : whole);

  function pictureOf(picture: Tensor): T {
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
    const picture = known ? reframed(known.whole, known.shape) : decode(readArray(name, result.x as ArrayInput, shape));
    if (picture.field === space.field && sameShape(picture.shape, shape)) return reframed(picture, space.shape);
    throw new InputError(
      `${name} is ${describeSpace(picture)}, but this task gives ${space.field} ${showShape(shape)}`,
    );
  }

  const resumed = (earlier: TaskResult<T>): Result => ({ ...earlier, x: unknownOf(recall("start", earlier)) });

  function doubtsOf(
    whole: Tensor,
    found: Pick<Solution, "x" | "sigma" | "misfit">,
    compute: ComputeOptions,
  ): readonly string[] {
    const { operator, review } = model;
    const misfit = (): Tensor =>
      observedPart(residual(measurement, options, applyUntyped(operator, whole, compute)), measurement.observed);
    const backProjected = (values: Tensor): Tensor => applyUntyped(adjoint(operator), values, compute);
    return review?.({ ...found, residual: misfit, backProjected }) ?? [];
  }

  /** Settles the radius, and gives the solver's run with the ways back from it. */
  function* launch(run: TaskRunOptions<T> = {}) {
    const seconds = stopwatch();
    const { signal, timeLimit, threads } = run;
    const given = run.start && resumed(run.start);
    const formulation = yield* settle({ signal, timeLimit, threads, precision: run.precision, gap: run.gap });
    const { assumptions, relativeNoise, stopped } = formulation;
    const ending = stopped && cutShort(stopped);
    const start = given ?? formulation.start ?? firstEstimate();
    const precision = precisionFor(relativeNoise, run);
    const notes = [
      ...assumptions.notes,
      ...(precision === (run.precision ?? "float64") ? [] : [inFloat32(measurement)]),
    ];
    const spent = seconds();
    const watch = (progress: Progress): Progress<T> => ({
      ...progress,
      seconds: spent + progress.seconds,
      estimate: () => pictureOf(reframed(wholeOf(progress.estimate()), shape)),
    });
    const onProgress = run.onProgress && ((progress: Progress) => run.onProgress!(watch(progress)));
    function finish(raw: Result): TaskResult<T> {
      const whole = wholeOf(raw.x);
      const [picture, compute] = [reframed(whole, shape), { precision, threads }];
      const doubts =
        !ending && hasSettled(raw)
          ? doubtsOf(whole, { x: picture, sigma: assumptions.sigma, misfit: raw.residual }, compute)
          : [];
      const said = { notes, warnings: [...warnings, ...raw.warnings, ...doubts] };
      const shown = {
        x: pictureOf(picture),
        ...(alpha && { alpha }),
        ...("center" in model && { center: model.center }),
      };
      const fields = {
        ...raw,
        epsilon: raw.residual,
        ...assumptions,
        ...ending,
        ...said,
        ...shown,
        precision,
        seconds: seconds(),
      };
      // It is as large as the data, so it is not made for a spread or a message to a worker.
      const result = Object.defineProperty(fields, "leftOut", { get: leftOut }) as typeof fields & TaskResult<T>;
      solved.set(result, { whole, shape, compute });
      return result;
    }
    const settings = { ...after(spent, run), start, precision, onProgress, penalty: formulation.penalty };
    return { method: methodOf(formulation), settings, watch, finish };
  }

  const settled = (): Formulation => complete(settle({}));

  const task: Task<T> = {
    get problem() {
      return methodOf(settled()).problem(foundRadius);
    },
    get sigma() {
      return settled().assumptions.sigma;
    },
    get epsilon() {
      return settled().assumptions.epsilon ?? foundRadius();
    },
    get notes() {
      return settled().assumptions.notes;
    },
    get leftOut() {
      return leftOut();
    },
    warnings,
    solve(run) {
      const { method, settings, finish } = complete(launch(run));
      return finish(method.solve(settings));
    },
    async solveAsync(run) {
      const { method, settings, finish } = await completeAsync(launch(run));
      return finish(await method.solveAsync(settings));
    },
    *iterate(run) {
      const { method, settings, watch, finish } = complete(launch(run));
      return yield* mapSteps(method.iterate(settings), watch, finish);
    },
    residualOf(result) {
      if (model.given) {
        const { measurement: data, predict } = model.given;
        return residual(data, options, observedPart(predict(recall("the result", result)), data.observed));
      }
      const predicted = applyUntyped(model.operator, recall("the result", result), solved.get(result)?.compute);
      return residual(measurement, options, predicted);
    },
  };
  samples.set(task, sample);
  return task;
}
