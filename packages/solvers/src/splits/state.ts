import type { Values } from "@csalsa/core";
import type { BallPasses } from "@csalsa/kernels";

/** What one update did to a split. h is Rx, v the split's variable, and d its multiplier over its penalty. */
export interface Measurement {
  /** g(h): zero for a constraint, and NaN for a function without a formula. */
  value: number;
  /** g(h) − g(v) − penalty·⟨d, h − v⟩: what the objective loses because h is not yet v. */
  gap: number;
  /** ‖Δv‖² */
  dual: number;
  /** ‖Δd‖² */
  primal: number;
  /** ‖h − v‖², ‖d‖² and ‖h‖². The passes of a gradient leave them zero: only constraints and denoisers need them. */
  distance: number;
  multiplier: number;
  extent: number;
  /** For a constraint with a bound: the misfit of h. */
  misfit: number;
}

export function emptyMeasurement(): Measurement {
  return { value: 0, gap: 0, dual: 0, primal: 0, distance: 0, multiplier: 0, extent: 0, misfit: 0 };
}

/** The variable v and the multiplier p of one split, in the form s = v + p/penalty. */
export interface SplitState {
  /** Whether it takes and gives the coefficients of x in the x-step's basis, and not x. */
  readonly spectral: boolean;
  /** All that it remembers. */
  readonly arrays: readonly Values[];
  /** The penalty with which s was made. */
  penalty: number;
  /** From the latest update that measured. */
  readonly measurement: Measurement;
  /** v = Rx and p = 0 */
  reset(x: Values): void;
  /** s = v + relaxation·(Rx − v) + p/penalty, and v = prox(s) with step 1/penalty. */
  update(x: Values, penalty: number, relaxation: number, measuring: boolean): void;
  /** out = weight·Rᴴ(v − p/penalty), or out += that. */
  pull(out: Values, weight: number, penalty: number, adding: boolean): void;
  /** out += p */
  addMultiplier(out: Values): void;
  /** For a constraint: ⟨p, v⟩, which is the largest ⟨p, ·⟩ on its set. */
  support?(): number;
  /** For a norm whose passes never form Hx. */
  readonly norm?: FusedNorm;
  /** For a ball around some entries. */
  readonly observed?: Pick<BallPasses, "dotCenter" | "mask">;
}

export interface FusedNorm {
  /** g(Hx) and ‖Hx‖² */
  measure(x: Values): { value: number; squares: number };
  /** The dual norm of p − Hx. */
  dualNorm(x: Values): number;
  /** out = Hᴴp, or out += that. */
  pullMultiplier(out: Values, adding: boolean): void;
}
