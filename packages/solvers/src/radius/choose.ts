import {
  InputError,
  requireInteger,
  requireKnown,
  requireNonNegative,
  requirePositive,
  sizeOf,
  type Space,
  type Tensor,
  type TensorIn,
} from "@csalsa/core";
import { type Plan, problemOf } from "../plan/plan.ts";
import type { Problem } from "../problem/problem.ts";
import type { Result } from "../problem/result.ts";
import { complete } from "../run/complete.ts";
import { dataBallOf } from "./data-ball.ts";
import { Path } from "./path.ts";
import { iterationsFor, type Limits, Runner } from "./runner.ts";
import { choiceAmong, nextOctave, type Point } from "./walk.ts";

export interface ChooseRadiusOptions<X extends Space = Space> extends Limits {
  /** The standard deviation of the noise, if it is known. Default: it is estimated. */
  readonly sigma?: number;
  /** What σ is at least, as for data that were rounded or whose noise is not white. Default: 0. */
  readonly noiseFloor?: number;
  /** The operator is only about right, as a kernel is, so a larger radius is preferred. Default: false. */
  readonly inexact?: boolean;
  /** Above 1 the radius is larger: the weight of the data is divided by its square. Default: 1. */
  readonly strength?: number;
  /** Of the random probe. Default: 1. */
  readonly seed?: number;
  /** A first estimate of x. Default: derived from the data. */
  readonly start?: Tensor<X["field"]>;
}

export interface ChosenRadius<X extends Space = Space> {
  /** The new radius, or for `poissonBall` the bound on the deviance. */
  readonly radius: number;
  /** The problem with that radius. */
  readonly problem: Problem<X>;
  /** A rough solution of it, for the `start` of `solve`. */
  readonly start: Result<TensorIn<X>>;
  /** With `squaredL2` or `poisson` of this weight in place of the ball, the solution is the same. */
  readonly weight: number;
  /** Given or estimated. Absent for `poissonBall`. */
  readonly sigma?: number;
  /** Present if a limit ended the search, so that the radius is rough. */
  readonly stopped?: "time-limit" | "cancelled";
}

/** A problem, or a part of a larger one, on which weights are tried. */
export interface Sample {
  readonly problem: Problem;
  readonly start?: Tensor;
}

export interface ChosenWeight extends Pick<ChosenRadius, "weight" | "sigma" | "stopped"> {
  /** Whether the floor decided. */
  readonly floored?: boolean;
  /** Of the first sample, under the weight tried that is nearest. */
  readonly nearest?: Result;
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b);

/** One weight for all samples, by their misfits and degrees of freedom together. It pauses after each iteration. */
export function* chooseWeight(
  samples: readonly Sample[],
  { sigma, noiseFloor = 0, inexact = false, seed = 1, ...limits }: Omit<ChooseRadiusOptions, "start" | "strength">,
): Generator<unknown, ChosenWeight> {
  const runner = new Runner(limits);
  const balls = samples.map(({ problem }) => dataBallOf(problem, runner.compute));
  const { poisson, data } = balls[0].law;
  // The search counts real values, of which a complex sample has two.
  const parts = data.data.length / sizeOf(data.shape);
  if (poisson && (sigma !== undefined || noiseFloor > 0)) {
    throw new InputError("chooseRadius: Poisson noise has no sigma or noiseFloor; its size follows from the counts");
  }
  const count = sum(balls.map(({ law }) => law.data.data.length));
  const variance = poisson ? 1 : sigma && sigma ** 2 / parts;
  const least = variance ? 0 : noiseFloor ** 2 / parts;
  const guess = Math.sqrt(variance ?? Math.max(least, sum(balls.map(({ allowed }) => allowed)) / count));
  if (guess === 0) throw new InputError("chooseRadius: the ball's radius is the first guess, so it must be above 0");

  const paths = balls.map((ball, i) => new Path(ball, samples[i].start, runner, guess, seed + i));
  const points: (Point & { own: Result })[] = [];
  const natural = sum(paths.map((path) => Math.log2(path.naturalWeight()))) / paths.length;
  const noise = { variance, least, inexact, natural: natural + Math.log2(guess) };
  let octave: number | undefined = natural - 1;
  for (; octave !== undefined && !runner.stopped; octave = nextOctave(points, noise)) {
    let [misfit, freedom, own]: [number, number, Result?] = [0, 0];
    for (const path of paths) {
      const measured = yield* path.measure(2 ** octave);
      [misfit, freedom, own] = [misfit + measured.misfit, freedom + measured.freedom, own ?? measured.own];
    }
    if (runner.stopped && points.length > 0) break;
    points.push({ octave, misfit: misfit / count, freedom: freedom / count, own: own as Result });
    points.sort((a, b) => a.octave - b.octave);
  }
  const choice = choiceAmong(points, noise);
  const distance = (point: Point): number => Math.abs(point.octave - choice.octave);
  return {
    ...{ weight: 2 ** choice.octave, floored: choice.floored, stopped: runner.stopped },
    sigma: poisson ? undefined : Math.sqrt(choice.variance * parts),
    nearest: points.reduce((a, b) => (distance(b) < distance(a) ? b : a)).own,
  };
}

/** The radius at which a problem has the solution that this weight gives. It pauses after each iteration. */
export function* radiusAt(
  { problem, start }: { problem: Problem; start?: Tensor | Result },
  weight: number,
  limits: Limits,
): Generator<unknown, Omit<ChosenRadius, "sigma">> {
  const runner = new Runner(limits);
  const ball = dataBallOf(problem, runner.compute);
  const penalised = ball.penalised(weight);
  const maxIterations = iterationsFor(penalised, !!start && "x" in start);
  const result = yield* runner.solve(penalised, { start, maxIterations });
  const radius = ball.law.radius(result);
  return { radius, problem: ball.constrained(radius), start: result, weight, stopped: runner.stopped };
}

const OPTIONS = [
  "sigma",
  "noiseFloor",
  "inexact",
  "strength",
  "seed",
  "start",
  "precision",
  "threads",
  "signal",
  "timeLimit",
];

/**
 * Chooses the radius of a problem's data ball by generalised cross-validation, or by Stein's estimate if σ is known.
 * The radius that the ball has is the first guess.
 *
 * @example
 * const { problem, start } = chooseRadius(minimize(prior, term(l2Ball({ center: y, radius: guess }), blur)));
 * const { x } = solve(problem, { start });
 */
export function chooseRadius<X extends Space>(
  given: Problem<X> | Plan<X>,
  options: ChooseRadiusOptions<NoInfer<X>> = {},
): ChosenRadius<X> {
  const problem = problemOf("chooseRadius", given);
  requireKnown("chooseRadius", options, OPTIONS);
  const { strength = 1, start, sigma, noiseFloor, inexact, seed, ...limits } = options;
  requirePositive("chooseRadius: strength", strength);
  requirePositive("chooseRadius: sigma", sigma ?? 1);
  requireNonNegative("chooseRadius: noiseFloor", noiseFloor ?? 0);
  requireInteger("chooseRadius: seed", seed ?? 1, 0);
  const began = performance.now();
  const chosen = complete(chooseWeight([{ problem, start }], { sigma, noiseFloor, inexact, seed, ...limits }));
  const timeLimit = limits.timeLimit && Math.max(0, limits.timeLimit - (performance.now() - began) / 1000);
  const weight = chosen.weight / strength ** 2;
  const fitted = complete(radiusAt({ problem, start: chosen.nearest }, weight, { ...limits, timeLimit }));
  return { ...fitted, sigma: chosen.sigma } as ChosenRadius<X>;
}
