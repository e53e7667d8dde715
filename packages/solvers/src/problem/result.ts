import type { CallCount, Tensor } from "@csalsa/core";

/**
 * - "converged": every constraint holds, and the objective is estimated (with `gap`, proved) to be within tolerance.
 * - "iteration-limit", "time-limit", "cancelled": the run was ended early. x is its best estimate.
 * - "infeasible": no x meets the constraints. `residual` is the least found.
 * - "breakdown": a term gave NaN or infinity. `message` names it.
 */
export type Status = "converged" | "iteration-limit" | "time-limit" | "cancelled" | "infeasible" | "breakdown";

export interface HistoryEntry {
  readonly iteration: number;
  /** The sum of the terms that have a value and are not constraints. */
  readonly objective: number;
  /** The misfit of the data term, such as ‖Bx − y‖. Zero if there is none. */
  readonly residual: number;
}

/** The state of a run after one iteration. Its functions work until the next iteration begins. */
export interface Progress<T = Tensor> extends HistoryEntry {
  readonly seconds: number;
  /** How much of the way to the tolerance is done, from 0 to 1: an estimate for progress bars. */
  readonly fraction: number;
  /** A copy of the current x. */
  estimate(): T;
  /** A proved lower bound on the optimum, if there is one. It costs about five iterations. */
  lowerBound(): number | undefined;
  /** How often each operator has run so far. */
  operatorCalls(): Record<string, CallCount>;
}

/** The multipliers of a finished run. Its contents are not part of the interface. */
export interface WarmState {
  readonly kind: "WarmState";
}

export interface Result<T = Tensor> {
  readonly x: T;
  readonly status: Status;
  /** The status in a sentence, with a remedy if there is one. */
  readonly message: string;
  readonly iterations: number;
  /** For planning and solving. */
  readonly seconds: number;
  /** The sum at x of the terms that have a value and are not constraints. */
  readonly objective: number;
  /** The misfit at x of the data term, such as ‖Bx − y‖. Zero if there is none. */
  readonly residual: number;
  /** No x that meets the constraints has a lower objective. Absent where none can be proved. */
  readonly lowerBound?: number;
  /** Every second iteration and the last; every iteration if the run was watched. */
  readonly history: readonly HistoryEntry[];
  /** How often each primitive operator and its adjoint ran, by name. */
  readonly operatorCalls: Readonly<Record<string, CallCount>>;
  readonly warnings: readonly string[];
  /** Present with `keepState`. */
  readonly state?: WarmState;
}
