// The solutions of a problem as the weight of its data changes, each with a twin for slightly different data.
import {
  adjoint,
  applyUntyped,
  dot,
  mix,
  norm,
  norm2,
  proxAtomOf,
  type Tensor,
  uniformStream,
  withProx,
} from "@csalsa/core";
import type { Problem } from "../problem/problem.ts";
import type { Result } from "../problem/result.ts";
import type { DataBall } from "./data-ball.ts";
import { iterationsFor, type Runner } from "./runner.ts";

/** The data move by this share of σ: little enough for a derivative, and far above the rounding of float32. */
const STEP = 0.1;

interface Twins {
  readonly own: Result;
  readonly moved: Result;
}

export class Path {
  /** The data of the twins, and what reads the degrees of freedom off their difference. */
  private readonly probe: { readonly data: Tensor; readonly reading: Float64Array };
  /** Bᴴb for random noise b, and ‖b‖. */
  private readonly noise: { readonly pulled: Tensor; readonly size: number };
  /** At the lowest and the highest weight so far, from which the next solves start. */
  private ends?: { lowest: number; low: Twins; high: Twins };

  /** `sigma` is the first guess at the noise of a real value. */
  constructor(
    private readonly ball: DataBall,
    private readonly start: Tensor | undefined,
    private readonly runner: Runner,
    private readonly sigma: number,
    seed: number,
  ) {
    const [{ law, operator }, uniform] = [ball, uniformStream(seed)];
    const signs = new Float64Array(law.data.data.length);
    for (let i = 0, bits = 0; i < signs.length; i++, bits >>>= 1) {
      if (i % 32 === 0) bits = (uniform() * 2 ** 32) | 0;
      signs[i] = 2 * (bits & 1) - 1;
    }
    const { direction, reading, gradient } = law.probe(signs);
    const back = (data: Float64Array): Tensor => applyUntyped(adjoint(operator), { ...law.data, data }, runner.compute);
    const pulled = back(gradient);
    this.noise = { pulled, size: norm2(gradient) };
    this.probe = {
      data: { ...law.data, data: mix(1, law.data.data, STEP * sigma, direction) },
      reading: (reading === gradient ? pulled : back(reading)).data,
    };
  }

  /**
   * The weight at which the regulariser φ just holds back noise of that σ, φ(u)/σ‖u‖² for u = Bᴴb, over the root of the
   * share of the data that B reaches. On photographs the best weight lay from 2 octaves below it to 3 above.
   */
  naturalWeight(): number {
    const [{ ball, sigma }, u, { compute }] = [this, this.noise.pulled, this.runner];
    const [size, again] = [norm(u), norm(applyUntyped(ball.operator, u, compute))];
    // The picture that best explains the noise. A regulariser that is no norm depends on its size.
    const amplitude = ball.law.poisson ? 1 : sigma * (size / again) ** 2;
    const x = { ...u, data: mix(amplitude, u.data, 0, u.data) };
    const valueOf = ({ prox, operator }: Problem["terms"][number]): number =>
      proxAtomOf(prox).indicator
        ? 0
        : withProx(prox, applyUntyped(operator, x, compute), (action, input) => action.value?.(input) ?? 0);
    const value = ball.others.reduce((sum, each) => sum + valueOf(each), 0) / amplitude;
    const share = (size ** 2 / (this.noise.size * again)) ** 2;
    const weight = (value || size * Math.sqrt(u.data.length)) / (sigma * size ** 2 * Math.sqrt(share));
    return weight > 0 && weight < Infinity ? weight : 1 / sigma;
  }

  /** The misfit and the degrees of freedom, summed over the data. The weight lies outside those tried before. */
  *measure(weight: number): Generator<unknown, { misfit: number; freedom: number; own: Result }> {
    const { ball, probe, runner, ends } = this;
    const lower = !ends || weight < ends.lowest;
    const from = lower ? ends?.low : ends?.high;
    const problem = ball.penalised(weight);
    const maxIterations = iterationsFor(problem, !!from);
    const own = yield* runner.solve(problem, { start: from?.own ?? this.start, maxIterations });
    const misfit = ball.law.squaredError(own);
    if (runner.stopped) return { misfit, freedom: 0, own };
    // The twin must take the same steps, or their difference would hold more than the response to the probe.
    const start = from?.moved ?? this.start;
    const moved = yield* runner.solve(ball.penalised(weight, probe.data), { start, maxIterations });
    const twins = { own, moved };
    this.ends = ends && !lower ? { ...ends, high: twins } : { lowest: weight, low: twins, high: ends?.high ?? twins };
    const response = dot(probe.reading, moved.x.data) - dot(probe.reading, own.x.data);
    return { misfit, freedom: response / (STEP * this.sigma), own };
  }
}
