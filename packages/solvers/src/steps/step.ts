import type { Values } from "@csalsa/core";
import type { SplitState } from "../splits/state.ts";
import type { KeptTerm } from "./data-term.ts";

/** Split j has the penalty level·weights[j]. Steps use the weights alone, which do not depend on the data's scale. */
export interface Penalties {
  level: number;
  readonly weights: number[];
}

/** Minimises the kept term plus Σ ½·penalty·‖Rx − (v − p/penalty)‖² over x. */
export interface Step {
  readonly x: Values;
  /** Whether a change of the weights costs a factorisation. */
  readonly rigid?: boolean;
  readonly kept?: KeptTerm;
  /** An array that is free between iterations. */
  readonly spare?: Values;
  solve(penalties: Penalties, iteration: number, measuring: boolean): void;
  /** Makes `inputOf` agree with x, after x was set from outside or the splits have taken their inputs. */
  refresh?(): void;
  /** The array that a split takes: x, or its coefficients. */
  inputOf(state: SplitState): Values;
}

/** Gathers the right side Σ weight·Rᴴ(v − p/penalty) of the splits of one kind. Returns whether there were any. */
export function pullAll(
  states: readonly SplitState[],
  { level, weights }: Penalties,
  out: Values,
  spectral = false,
): boolean {
  let adding = false;
  for (let j = 0; j < states.length; j++) {
    if (states[j].spectral !== spectral) continue;
    states[j].pull(out, weights[j], level * weights[j], adding);
    adding = true;
  }
  return adding;
}
