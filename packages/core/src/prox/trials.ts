// Random inputs for a prox, and the prox over plain arrays.
import type { Values } from "@csalsa/kernels";
import { mix } from "../arithmetic.ts";
import { InputError } from "../errors.ts";
import { withWorkspace } from "../operator/workspace.ts";
import { randomTensor } from "../random.ts";
import { lengthOf, type Space } from "../space.ts";
import { mapMeasures, type Measure, type Prox, type ProxAction, proxAtomOf } from "./prox.ts";

/** Inputs on both sides of a threshold or a radius near one. */
const SIZES = [0.03, 1, 30];
const STEPS = [0.1, 1, 7];

/** A prepared function, over plain arrays. */
export interface PlainProx extends Pick<ProxAction, Measure> {
  map(x: Float64Array, step: number): Float64Array;
}

export interface Trial {
  readonly x: Float64Array;
  readonly step: number;
  /** A random direction, as large as the random part of x. */
  readonly noise: Float64Array;
  /** The trial in words. */
  readonly where: string;
}

/** Throws a `Fault` if the function changes its input. */
export function withPlainProx<T>(prox: Prox, space: Space, use: (plain: PlainProx) => T, Fault = InputError): T {
  return withWorkspace(lengthOf(space), {}, (workspace) => {
    const action = proxAtomOf(prox).prepare(space, workspace);
    const [input, out] = [workspace.allocate(lengthOf(space)), workspace.allocate(lengthOf(space))];
    const guarded = <R>(x: Values, call: (input: Values) => R): R => {
      input.set(x);
      const result = call(input);
      const at = input.findIndex((value, i) => !Object.is(value, x[i]));
      if (at >= 0) throw new Fault(`${prox} changes its input: entry ${at} went from ${x[at]} to ${input[at]}`);
      return result;
    };
    return use({
      ...mapMeasures(action, (measure) => (x: Values) => guarded(x, measure)),
      map(x, step) {
        guarded(x, () => action.prox(input, step, out.fill(NaN)));
        return new Float64Array(out);
      },
    });
  });
}

/** Random points of each size in `unit`s, about the function's own data if it has any, with each step. */
export function trialsOf(prox: Prox, space: Space, seeds: readonly number[], unit = 1, steps = STEPS): Trial[] {
  const center = proxAtomOf(prox).anchor?.data ?? new Float64Array(lengthOf(space));
  return seeds.flatMap((seed) => {
    const [point, direction] = [randomTensor(space, seed).data, randomTensor(space, -seed).data];
    return SIZES.map((size) => unit * size).flatMap((size) => {
      const [x, noise] = [mix(1, center, size, point), direction.map((value) => size * value)];
      return steps.map((step) => ({ x, step, noise, where: `at step ${step} and random entries of size ${size}` }));
    });
  });
}
