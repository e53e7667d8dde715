// All that surrounds the iterations: their set-up, the limits, progress, history and the result.
import { InputError, type Tensor } from "@csalsa/core";
import { recycle } from "@csalsa/kernels";
import type { Penalties } from "../control/penalties.ts";
import { type BandScaling, bandScalingOf } from "../plan/band-scaling.ts";
import { derive } from "../plan/derive.ts";
import { checkOptions, DEFAULTS, type SolveOptions } from "../problem/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { HistoryEntry, Progress, Result } from "../problem/result.ts";
import type { SplitState } from "../splits/state.ts";
import type { Stage, Step } from "../steps/step.ts";
import { messageOf, warningsOf } from "./messages.ts";
import { type Estimate, Monitor, type Verdict } from "./monitor.ts";
import { buildSolver, type Solver } from "./setup.ts";
import { totalsOf } from "./totals.ts";
import { saveState } from "./warm-state.ts";

/** What the loop works on. The run changes `penalties` and `stage` between iterations. */
export interface Loop {
  readonly step: Step;
  readonly states: readonly SplitState[];
  readonly penalties: Penalties;
  readonly relaxation: number;
  readonly stage: Stage;
}

export class Run {
  private readonly began = performance.now();
  private readonly solver: Solver;
  private readonly scaling?: BandScaling;
  private readonly watching: boolean;
  private readonly measuresAlways: boolean;
  private readonly stage: Stage = { iteration: 0, measuring: false, motion: Infinity };
  private readonly history: HistoryEntry[] = [];
  private monitor!: Monitor;
  private verdict?: Verdict;

  constructor(
    private readonly problem: Problem,
    private readonly options: SolveOptions,
    watched: boolean,
  ) {
    checkOptions(problem, options);
    const plainly = options.splitting === "plain";
    // A given penalty is that of every entry of x.
    const scaling = (this.scaling = plainly || options.penalty ? undefined : bandScalingOf(problem));
    this.solver = buildSolver(derive(scaling?.problem ?? problem, plainly), options, scaling);
    this.watching = watched || !!options.onProgress;
    // A user's code is measured at every iteration, so that a NaN is traced to its source before it spreads.
    this.measuresAlways = this.watching || this.solver.splits.some(({ trusted }) => !trusted);
  }

  begin(): Loop {
    const { solver, options, stage } = this;
    const convex = this.problem.terms.every(({ prox }) => prox.convex);
    const warm = solver.initialize();
    const { penalties } = (this.monitor = new Monitor(solver, options, { convex, warm }));
    solver.start(penalties, warm);
    const relaxation = options.relaxation ?? (convex ? DEFAULTS.relaxation : 1);
    return { step: solver.step, states: solver.states, penalties, relaxation, stage };
  }

  /** Moves on to the next iteration, unless the run is over. */
  next(): boolean {
    const { stage } = this;
    if (stage.iteration > 0) this.verdict ??= this.limitReached();
    if (this.verdict) return false;
    stage.measuring = ++stage.iteration % 2 === 0 || this.measuresAlways;
    return true;
  }

  /** Judges the iteration just done, and returns its progress if the run is watched. */
  review(): Progress | undefined {
    const { solver, monitor, stage, watching } = this;
    const [{ iteration }, { level }] = [stage, monitor.penalties];
    const totals = stage.measuring ? totalsOf(solver.splits, solver.step, level) : undefined;
    // Odd iterations are measured only for a watcher, who must not change the run.
    if (totals && iteration % 2 === 0) stage.motion = totals.motion / level;
    this.verdict = monitor.review(iteration, totals);
    if (!totals || !(watching || iteration % 2 === 0)) return undefined;
    const entry = { iteration, objective: totals.objective, residual: totals.residual };
    this.history.push(entry);
    if (!watching) return undefined;
    const progress = {
      ...entry,
      seconds: this.seconds(),
      fraction: this.verdict?.status === "converged" ? 1 : monitor.fraction,
      estimate: this.during(iteration, () => this.asTensor(solver.estimate())),
      lowerBound: this.during(iteration, () => monitor.proof?.bound(iteration)),
      operatorCalls: this.during(iteration, () => solver.workspace.calls()),
    };
    this.options.onProgress?.(progress);
    return progress;
  }

  result(): Result {
    const { solver, monitor, history } = this;
    const [{ iteration }, verdict] = [this.stage, this.verdict as Verdict];
    const { x, assessment } = this.answer(verdict);
    const { objective, residual } = assessment;
    if (history.at(-1)?.iteration === iteration) history.pop();
    history.push({ iteration, objective, residual });
    const sound = verdict.status !== "breakdown" && verdict.status !== "infeasible";
    const lowerBound = sound && this.options.lowerBound !== false ? monitor.proof?.bound(iteration) : undefined;
    return {
      x: this.asTensor(x),
      status: verdict.status,
      message: messageOf(verdict, iteration, assessment),
      iterations: iteration,
      objective,
      residual,
      ...(lowerBound === undefined ? {} : { lowerBound }),
      history,
      operatorCalls: solver.workspace.calls(),
      warnings: warningsOf(this.problem, solver.workspace.precision),
      ...(this.options.keepState && sound ? { state: saveState(solver.splits) } : {}),
      seconds: this.seconds(),
    };
  }

  close(): void {
    this.stage.iteration = NaN;
    recycle(this.solver.workspace.heap);
  }

  /** The last estimate, unless the run was ended early and an earlier one was better. */
  private answer({ status, assessment: known }: Verdict): Estimate {
    const [{ solver, monitor }, { x }] = [this, this.solver.step];
    if (status === "breakdown" && !x.every(Number.isFinite)) x.fill(0);
    const assessment = known ?? monitor.assess();
    if (status === "breakdown") return { x: new Float64Array(x), assessment };
    const best = known ? undefined : monitor.best;
    if (best && (!assessment.feasible || best.assessment.objective < assessment.objective)) return best;
    return { x: solver.estimate(), assessment };
  }

  private limitReached(): Verdict | undefined {
    const { maxIterations = DEFAULTS.maxIterations, timeLimit = Infinity, signal } = this.options;
    if (signal?.aborted) return { status: "cancelled" };
    if (this.stage.iteration >= maxIterations) {
      return { status: this.monitor.unreachable() ? "infeasible" : "iteration-limit" };
    }
    return this.seconds() >= timeLimit ? { status: "time-limit" } : undefined;
  }

  private seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  /** Takes over a copy of the solver's unknown. */
  private asTensor(data: Float64Array): Tensor {
    this.scaling?.restore(data);
    return { field: this.problem.domain.field, shape: this.problem.domain.shape, data };
  }

  /** Guards what reads the run's memory, which the next iteration overwrites. */
  private during<T>(own: number, read: () => T): () => T {
    return () => {
      if (own === this.stage.iteration) return read();
      throw new InputError(`iteration ${own} is over; call the functions of its progress before the next one begins`);
    };
  }
}
