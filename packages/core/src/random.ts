import type { Field, Shape } from "./space.ts";
import { type Tensor, zeros } from "./tensor.ts";

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** A seeded stream of numbers in (0, 1): a Weyl sequence through MurmurHash3's finaliser. */
export function uniformStream(seed: number): () => number {
  // In an array, the state is not boxed at each step.
  const state = Int32Array.of(mix(seed));
  return () => {
    state[0] += 0x9e3779b9 | 0;
    return ((mix(state[0]) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** A tensor of standard normal values that depends on the seed alone. */
export function randomTensor<F extends Field, S extends Shape>(space: { field: F; shape: S }, seed = 1): Tensor<F, S> {
  const uniform = uniformStream(seed);
  const result = zeros(space);
  for (let i = 0; i < result.data.length; i++) {
    result.data[i] = Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  }
  return result;
}
