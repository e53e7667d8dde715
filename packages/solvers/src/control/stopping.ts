// The rule for stopping. The objective exceeds its optimum by two parts. The gap, Σ g(Hx) − g(v) − ⟨p, Hx − v⟩, is lost
// because Hx is not yet v, and is measured. The rest is what the Lagrangian has yet to fall, and is extrapolated:
//
//   within a sweep   from its fall over the second half of the run, and from the dual residual μ‖Δv‖², which is about
//                    what an iteration gains. Under a high penalty v moves as a gradient flow does, whose time advances
//                    by 1/μ in an iteration, and which may gain at its present rate for as long as it has run.
//   between sweeps   from the gain since the last turn, as if the error fell like 1/time.
//
// The figures are from the benchmark's family of 300 problems, against 4 that end short, more than 3 tolerances above
// the optimum, without the planner's scaling of bands.
import { clamp } from "../numerics/clamp.ts";

/**
 * A regularizer is taken to go on gaining for this share of the iterations so far, and a constraint for all of them.
 * At 0 a photograph stops 2 iterations sooner, and 5 runs end short.
 */
const OF_ITERATIONS = 0.2;
/**
 * Most of the first sweep's dual residual is oscillation. This share counts as flow, and n³ times that in sweep n.
 * At 0 runs are 10% shorter, and 11 end short.
 */
const OF_TIME = 0.005;
/**
 * Oscillation makes the two residuals alike. All of a dual residual beyond this many primal ones, over n, is flow.
 * Without that, and without CHEAP, 7 runs end short for 5.
 */
const OSCILLATION = 3;
/**
 * The gap is measured against at most this many times ε‖z‖, which the optimum would gain from twice the noise: with
 * little noise, a gap of 0.1% hides objects at −80 dB. And no figure counts as less than its largest value over this.
 * At 10⁴ a smooth picture takes 142 iterations for 36.
 */
const DYNAMIC_RANGE = 100;
/**
 * Until iterations·√unknowns is this, a run has cost a few milliseconds, and by default aims at up to three times the
 * digits. That gives a textbook problem its closed form to 10⁻⁴, and asks nothing more of 40 × 40 pixels.
 */
const CHEAP = 1000;

/** The aim of a run that was given no tolerance. From half of its `most` iterations on, it is `tolerance`. */
export const defaultAim = (tolerance: number, unknowns: number, iteration: number, most: number): number =>
  tolerance ** clamp(Math.min(CHEAP / Math.sqrt(unknowns), most / 2) / iteration, 1, 3);

/** The measurements of one iteration, added over the terms. */
export interface Evidence {
  readonly objective: number;
  /** Σ|value|, which an offset in one term cannot cancel. */
  readonly size: number;
  /** Σ|gap| */
  readonly gap: number;
  /** Σ penalty·‖Δd‖² and Σ penalty·‖Δv‖² over the regularizers. */
  readonly primal: number;
  readonly dual: number;
  /** Σ penalty·‖Δv‖² over the other splits. */
  readonly constraintDual: number;
  /** What the last inner step of the x-step gained. */
  readonly refinement: number;
  /** ε‖z‖ for the multiplier z of the ball, and infinite without one. */
  readonly noiseWorth: number;
}

export class StoppingRule {
  /** What the gap was last measured against. */
  scale = 0;
  private largest = 0;
  private time = 0;
  private sweep = 1;
  private readonly lagrangians: number[] = [];
  private lastTurn = { objective: NaN, time: 0 };
  /** An oscillation passes through small values, so the last measurement counts too. The gradient is squared. */
  private before = { gradient: 0, gap: 0 };

  /** `finest` is the least share of the objective that rounding lets the gap be measured against. */
  constructor(
    private readonly finest: number,
    private readonly neverNegative: boolean,
  ) {}

  /** Call after each iteration. */
  advance(level: number): void {
    this.time += 1 / level;
  }

  /** Call when a sweep turns. */
  turn(objective: number): void {
    this.lastTurn = { objective, time: this.time };
    this.sweep++;
  }

  /** The estimated relative error of the objective. Call once for each measurement. */
  error(iteration: number, level: number, evidence: Evidence): number {
    const { objective, size, gap, dual, noiseWorth } = evidence;
    this.lagrangians.push(objective - gap);
    const [within, between] = [this.withinSweep(iteration, level, evidence), this.betweenSweeps(evidence)];
    this.before = { gradient: level * dual, gap };
    this.largest = Math.max(this.largest, size);
    if (this.largest === 0) return 0;
    const least = this.largest / DYNAMIC_RANGE;
    const whole = Math.max(size, least);
    this.scale = Math.max(Math.min(size, DYNAMIC_RANGE * noiseWorth), least, this.finest * whole);
    const estimate = gap / this.scale + (between < within ? between : within) / whole;
    return this.neverNegative ? Math.min(estimate, size / whole) : estimate;
  }

  private withinSweep(
    iteration: number,
    level: number,
    { primal, dual, constraintDual, refinement }: Evidence,
  ): number {
    const { lagrangians, sweep } = this;
    const last = lagrangians.length - 1;
    let highest = -Infinity;
    for (let i = lagrangians.length >> 1; i <= last; i++) highest = Math.max(highest, lagrangians[i]);
    const surely = level * Math.max(0, dual - (OSCILLATION / sweep) * primal);
    const likely = Math.min(1, OF_TIME * sweep ** 3) * Math.max(level * dual, this.before.gradient);
    const perIteration = OF_ITERATIONS * (dual + refinement) + constraintDual;
    return highest - lagrangians[last] + iteration * perIteration + this.time * (surely + likely);
  }

  /** NaN in the first sweep. */
  private betweenSweeps({ objective, gap }: Evidence): number {
    const { objective: earlier, time } = this.lastTurn;
    const share = Math.max(time / (this.time - time), 1 / DYNAMIC_RANGE);
    return Math.max(share * (Math.abs(earlier - objective) + gap), objective - earlier, this.before.gap - gap);
  }
}

type Sizes = Readonly<Record<"distance" | "dual" | "extent", number>>;

/** For a term without a value or without convexity: how far its iterates are from settling, relative to their size. */
export const unsettled = (iteration: number, { distance, dual, extent }: Sizes): number =>
  Math.sqrt((distance + iteration * dual) / extent);
