// Applies the rules of control/ to a run: decides whether it is over, and sets the penalties if it is not.
import { InputError } from "@csalsa/core";
import { InfeasibilityTest } from "../control/infeasibility.ts";
import { type Penalties, PenaltyRule } from "../control/penalties.ts";
import { defaultAim, StoppingRule, unsettled } from "../control/stopping.ts";
import { allowanceOf, resolutionOf, roundingOf } from "../numerics/rounding.ts";
import { isTight } from "../plan/near-filter.ts";
import { DEFAULTS, type SolveOptions } from "../problem/options.ts";
import type { Status } from "../problem/result.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Assessment } from "./assess.ts";
import { Proof } from "./proof.ts";
import type { Solver } from "./setup.ts";
import type { Totals } from "./totals.ts";

export interface Verdict {
  readonly status: Status;
  /** The term to blame. */
  readonly term?: string;
  readonly assessment?: Assessment;
}

export interface Estimate {
  readonly x: Float64Array;
  readonly assessment: Assessment;
}

function fixedPenalties(splits: readonly PreparedSplit[], penalty: number | readonly number[]): Penalties {
  const each = splits.map(({ split }) => (typeof penalty === "number" ? penalty : penalty[split.index]));
  return { level: each[0], weights: each.map((own) => own / each[0]) };
}

/** The split that gave NaN or infinity, and a user's before the catalogue's. */
function brokenSplit(splits: readonly PreparedSplit[]): PreparedSplit | undefined {
  const broken = splits.filter(({ state: { measurement } }) => !Number.isFinite(measurement.primal + measurement.dual));
  return broken.find(({ trusted }) => !trusted) ?? broken[0];
}

export class Monitor {
  readonly penalties: Penalties;
  readonly proof?: Proof;
  /** How much of the way to the tolerance is done. */
  fraction = 0;
  /** The best feasible estimate at the turn of a sweep. The objective is worse until the next sweep has risen. */
  best?: Estimate;
  private readonly tolerance: number;
  private readonly rule?: PenaltyRule;
  private readonly stopping: StoppingRule;
  /** The squared size of the rounding error in x. */
  private readonly noise: number;
  private readonly unvalued: readonly PreparedSplit[];
  private readonly sets: readonly (readonly [PreparedSplit, InfeasibilityTest])[];

  constructor(
    private readonly solver: Solver,
    private readonly options: SolveOptions,
    { convex, warm }: { convex: boolean; warm: boolean },
  ) {
    const [{ splits, step, lowerBound }, { precision }] = [solver, solver.workspace];
    const { gap, tolerance = gap, penalty } = options;
    if (gap !== undefined && !lowerBound) {
      throw new InputError(
        "gap needs a lower bound, which exists for a sum of norms under an l2Ball constraint; use tolerance instead",
      );
    }
    this.tolerance = tolerance || DEFAULTS.tolerance;
    this.proof = lowerBound && new Proof(lowerBound);
    const steady = step.inexact && splits.some(({ split }) => isTight(split.prox));
    this.rule = penalty ? undefined : new PenaltyRule(solver.scales(), { convex, warm, rigid: !!step.rigid, steady });
    this.penalties = this.rule?.penalties ?? fixedPenalties(splits, penalty ?? 1);
    const neverNegative = splits.every(({ split: { prox } }) => prox.indicator || prox.norm || prox.quadratic);
    this.stopping = new StoppingRule(Math.min(1, resolutionOf(precision) / this.tolerance), neverNegative);
    this.noise = (8 * roundingOf(precision)) ** 2 * solver.magnitude();
    this.unvalued = splits.filter(({ split: { prox }, code }) => !prox.convex || (!prox.indicator && !code.value));
    const sets = splits.filter(({ split }) => split.prox.indicator);
    this.sets = sets.map((set) => [set, new InfeasibilityTest(resolutionOf(precision) ** 2)]);
  }

  assess(): Assessment {
    return this.solver.assess(this.tolerance);
  }

  /** Whether the ball inside the x-step is smaller than what its operator cannot reach. */
  unreachable(): boolean {
    const [{ data }, { precision }] = [this.solver.step, this.solver.workspace];
    return !!data?.plan.prox.ball && data.leastResidual > allowanceOf(data.plan.prox, this.tolerance, precision);
  }

  /** Call after each iteration, with its totals if it was measured. Only every second one is judged. */
  review(iteration: number, totals?: Totals): Verdict | undefined {
    const broken = totals && brokenSplit(this.solver.splits);
    if (broken) return { status: "breakdown", term: broken.name };
    this.stopping.advance(this.penalties.level);
    const judged = iteration % 2 === 0 ? totals : undefined;
    const verdict = judged && (this.convergence(iteration, judged) ?? this.infeasibility(iteration));
    if (verdict || !this.rule) return verdict;
    const { sweep } = this.rule;
    this.rule.advance(iteration, judged?.residuals, this.tolerance * this.stopping.scale, this.lags());
    if (judged && this.rule.sweep > sweep) {
      this.stopping.turn(judged.objective);
      this.remember();
    }
    return undefined;
  }

  /** Whether the ball inside the x-step is not met yet, or a quadratic there is far from its split variable. */
  private lags(): boolean {
    const [{ data }, { precision }] = [this.solver.step, this.solver.workspace];
    if (data?.gap) return data.gap > this.tolerance * this.stopping.scale;
    return !!data?.lagging && data.residual > allowanceOf(data.plan.prox, this.tolerance, precision);
  }

  private errorOf(iteration: number, totals: Totals): number {
    const { splits, gains } = this.solver;
    const estimated = this.stopping.error(iteration, this.penalties.level, totals);
    const stiffness = splits.reduce((sum, { state }, j) => sum + gains[j] * state.penalty, 0);
    if (totals.motion <= stiffness * this.noise) return 0;
    if (this.unvalued.length === 0) return estimated;
    return Math.max(...this.unvalued.map(({ state }) => unsettled(iteration, state.measurement)));
  }

  private convergence(iteration: number, totals: Totals): Verdict | undefined {
    const [{ gap, tolerance, maxIterations = DEFAULTS.maxIterations }, error] = [
      this.options,
      this.errorOf(iteration, totals),
    ];
    this.fraction = Math.max(this.fraction, Math.min(Math.log(error) / Math.log(this.tolerance) || 0, 0.99));
    // A proof needs no estimate. It is worth trying once the gap allows it.
    const promising = gap !== undefined && tolerance === undefined && totals.gap <= gap * totals.size;
    const aim = tolerance ?? gap ?? defaultAim(this.tolerance, this.solver.step.x.length, iteration, maxIterations);
    if (tolerance === 0 || !(promising || error <= aim)) return undefined;
    if (this.unreachable()) return { status: "infeasible" };
    if (gap !== undefined && !this.proof?.reaches(totals.objective / (1 + gap), iteration)) return undefined;
    const assessment = this.assess();
    const proved = gap === undefined || this.proof?.reaches(assessment.objective / (1 + gap), iteration);
    return assessment.feasible && proved ? { status: "converged", assessment } : undefined;
  }

  private infeasibility(iteration: number): Verdict | undefined {
    if (this.solver.step.data?.lagging?.stalled && !this.assess().feasible) return { status: "infeasible" };
    const [stalled] = this.sets.filter(([{ state }, test]) => test.fails(iteration, state.measurement, state.penalty));
    return stalled && !this.assess().feasible ? { status: "infeasible", term: stalled[0].name } : undefined;
  }

  private remember(): void {
    const assessment = this.assess();
    if (!assessment.feasible || assessment.objective >= (this.best?.assessment.objective ?? Infinity)) return;
    this.best = { x: this.solver.estimate(), assessment };
  }
}
