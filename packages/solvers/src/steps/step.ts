import type { Values } from "@csalsa/core";
import type { Penalties } from "../control/penalties.ts";
import type { SplitState } from "../splits/state.ts";
import type { KeptTerm } from "./data-term.ts";

/** How far the run is, which tells a step that iterates how closely to solve. */
export interface Stage {
  iteration: number;
  /** Whether this iteration is measured. */
  measuring: boolean;
  /** Σ weight·(‖Δv‖² + ‖Δd‖²) of the latest measured iteration. */
  motion: number;
}

/** The system Σ weightⱼ·RⱼᴴRⱼ + balance·BᴴB of the latest step, with B that of the data term if there is one. */
export interface Metric {
  readonly weights: readonly number[];
  readonly balance: number;
  invert(r: Values, out: Values): void;
}

/** Minimises the data term, if it has one, plus Σ ½·penalty·‖Rx − (v − p/penalty)‖² over x. */
export interface Step {
  readonly x: Values;
  /** Whether a change of the weights costs a factorisation. */
  readonly rigid?: boolean;
  /** Whether it solves its system only roughly, with every term split. */
  readonly inexact?: boolean;
  /** Whether iteration 0 makes a first estimate whatever its data term is. With a ball, every step does. */
  readonly starts?: boolean;
  readonly data?: KeptTerm;
  /** Of a step with blocks. */
  readonly metric?: Metric;
  /** An array that is free between iterations. */
  readonly spare?: Values;
  solve(penalties: Penalties, stage: Stage): void;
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
