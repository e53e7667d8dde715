// Decides, every second iteration, whether the run is over, and adapts the penalties if it is not.
import { InputError } from "@csalsa/core";
import { DEFAULTS, type SolveOptions } from "../problem/options.ts";
import type { Status } from "../problem/result.ts";
import type { Penalties } from "../steps/step.ts";
import { adapter } from "../penalties/adapt.ts";
import type { Assessment } from "./assess.ts";
import { DriftEstimate } from "../admm/drift.ts";
import { gainOf } from "../numerics/gain.ts";
import { infeasibilityWatch } from "../control/infeasibility.ts";
import type { Machine } from "./setup.ts";
import { dataSize, roundingOf } from "../numerics/rounding.ts";
import { errorEstimate } from "../control/stopping.ts";
import type { Totals } from "./totals.ts";

export interface Verdict {
  readonly status: Status;
  /** The term to blame. */
  readonly term?: string;
  readonly assessment?: Assessment;
}

/** Iterations on this few unknowns cost microseconds, so by default they aim at more digits for a while,
 * and keep the best of many lower bounds. */
const POLISH = { unknowns: 512, tolerance: 1e-8, iterations: 900 };

export class Control {
  /** How much of the way to the tolerance is done. */
  fraction = 0;
  private best: number | undefined;
  private boundIteration = -1;
  private nextProof = 0;
  private readonly tolerance: number;
  private readonly polishUntil: number;
  private readonly drift = new DriftEstimate();
  private readonly adapt;
  private readonly error;
  private readonly stalled;

  constructor(
    private readonly machine: Machine,
    private readonly penalties: Penalties,
    private readonly options: SolveOptions,
    convex: boolean,
  ) {
    const { splits, step, workspace } = machine;
    const { gap, tolerance = gap, maxIterations = DEFAULTS.maxIterations } = options;
    if (gap !== undefined && !machine.lowerBound) {
      throw new InputError(
        "gap needs a lower bound, which exists for a sum of norms under an l2Ball constraint; use tolerance instead",
      );
    }
    this.tolerance = tolerance ?? DEFAULTS.tolerance;
    const small = tolerance === undefined && convex && step.x.length <= POLISH.unknowns;
    this.polishUntil = small && workspace.precision === "float64" ? Math.min(POLISH.iterations, maxIterations / 2) : 0;
    const rounding = (8 * roundingOf(workspace.precision)) ** 2;
    // An x of zero still has the rounding error of the data that it was computed from.
    const fromData = step.kept ? dataSize(step.kept.plan.prox) ** 2 / gainOf(step.kept.plan.operator) : 0;
    this.adapt = options.penalty ? undefined : adapter(splits, penalties, step.rigid);
    this.error = errorEstimate(splits, step, rounding * Math.max(machine.energy(), fromData), workspace.precision);
    this.stalled = infeasibilityWatch(splits, 1e4 * rounding);
  }

  assess(): Assessment {
    return this.machine.assess(this.tolerance || DEFAULTS.tolerance);
  }

  /** The best bound proved so far. */
  lowerBound(iteration: number): number | undefined {
    if (this.machine.lowerBound && iteration !== this.boundIteration) this.prove(iteration);
    return this.best;
  }

  /** Whether the kept ball is smaller than what its operator cannot reach. */
  unreachable(): boolean {
    const { kept } = this.machine.step;
    if (!kept?.plan.prox.ball) return false;
    return Math.sqrt(kept.unreachable) > this.machine.allowance(kept.plan.prox, this.tolerance);
  }

  /** Call after each iteration, with its totals if it was measured. */
  review(iteration: number, totals?: Totals): Verdict | undefined {
    const { penalties, drift, options } = this;
    drift.advance(penalties.level);
    const broken = totals && this.brokenTerm();
    if (broken) return { status: "breakdown", term: broken };
    if (!totals || iteration % 2 === 1) return undefined;
    drift.record(iteration, penalties.level, totals.objective - totals.gap);
    const aim = iteration < this.polishUntil ? POLISH.tolerance : this.tolerance;
    const error = this.error(iteration, totals, drift, aim);
    this.fraction = Math.max(this.fraction, Math.min(Math.log(error) / Math.log(aim) || 0, 0.99));
    if (iteration < this.polishUntil && iteration % 10 === 0) this.lowerBound(iteration);
    const verdict = error <= aim && aim > 0 ? this.verify(iteration, aim) : undefined;
    if (verdict) return verdict;
    const stalled = this.stalled(iteration);
    if (stalled && !this.assess().feasible) return { status: "infeasible", term: stalled.name };
    // A proof waits for the multipliers, which settle sooner under the lowest penalty that the objective allows.
    const limit = options.gap !== undefined && this.nextProof > 0 ? (error / (0.5 * aim)) ** 0.2 : Infinity;
    this.adapt?.(iteration, totals, drift, limit);
    return undefined;
  }

  private prove(iteration: number): number {
    // Kept apart from `best`, which depends on when a watcher asked, so that watching cannot change the run.
    const bound = this.machine.lowerBound?.() ?? 0;
    [this.best, this.boundIteration] = [Math.max(this.best ?? 0, bound), iteration];
    return bound;
  }

  private verify(iteration: number, aim: number): Verdict | undefined {
    if (this.unreachable()) return { status: "infeasible" };
    if (iteration < this.nextProof) return undefined;
    const [assessment, { gap }] = [this.machine.assess(aim), this.options];
    if (!assessment.feasible) return undefined;
    if (gap !== undefined) {
      // A proof costs several iterations, so it is tried ever more rarely.
      this.nextProof = iteration + Math.max(6, iteration / 16);
      if (assessment.objective > (1 + gap) * this.prove(iteration)) return undefined;
    }
    return { status: "converged", assessment };
  }

  private brokenTerm(): string | undefined {
    let blamed;
    for (const split of this.machine.splits) {
      const { moved, turned } = split.state.measurement;
      if (!Number.isFinite(moved + turned) && (!blamed || (blamed.trusted && !split.trusted))) blamed = split;
    }
    return blamed?.name;
  }
}
