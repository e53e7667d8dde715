// The rule for stopping. The objective exceeds its optimum by two parts:
//
//   the gap   Σ g(Hx) − g(v) − ⟨p, Hx − v⟩, lost because Hx is not yet v. It is measured.
//   the rest  what v has yet to gain. Each iteration gains about the dual residual, μ‖Δv‖², so the rest is that times
//             a horizon, in iterations. Under a high penalty v moves as a gradient flow does, whose time advances by
//             1/μ in an iteration, and whose horizon is all the time gone by.
//
// The figures are from the benchmark's family of problems.
import { clamp } from "../numerics/clamp.ts";

/** The horizon is this share of the iterations so far, which alone lets 1 run in 10 stop 3 tolerances short, */
const OF_ITERATIONS = 0.2;
/** and this share of the flow's time, without which 1 run in 15 still does. At 0.01 a phantom takes 2.5 times as long. */
const OF_TIME = 0.005;
/**
 * Oscillation makes the two residuals alike, so a dual residual beyond this many times the primal one is the flow's,
 * and counts for all its time. At 1.25 a strongly blurred photograph takes a second sweep.
 */
const OSCILLATION = 3;
/**
 * The gap is measured against at most this many times ε‖z‖, which the optimum would gain from twice the noise: with
 * little noise, a gap of 0.1% hides objects at −80 dB. Nothing is measured against less than the largest objective over
 * this, since an optimum near zero has no scale of its own.
 */
const DYNAMIC_RANGE = 100;

/**
 * Until iterations·√unknowns is this, a run has cost about a millisecond, and by default aims at more digits in inverse
 * proportion, up to three times as many. That gives a textbook problem its closed form to 10⁻⁴, and asks nothing more of 40 × 40 pixels.
 */
const CHEAP = 1000;

/** The tolerance of a run that was given none, at an iteration. From half of `most` on it is `tolerance`. */
export const defaultAim = (tolerance: number, unknowns: number, iteration: number, most: number): number =>
  tolerance ** clamp(Math.min(CHEAP / Math.sqrt(unknowns), most / 2) / iteration, 1, 3);

/** The measurements of one iteration, added over the terms. */
export interface Evidence {
  readonly objective: number;
  /** Σ|value|, which an offset in one term cannot cancel. */
  readonly size: number;
  /** Σ|gap| */
  readonly gap: number;
  /** Σ penalty·‖Δd‖² and Σ penalty·‖Δv‖² */
  readonly primal: number;
  readonly dual: number;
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
  private lastTop = { objective: NaN, time: 0 };
  private sweep = 1;
  /** At the last measurement. The gradient is the flow's, squared. */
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

  /** Call at the top of a sweep. */
  markTop(objective: number): void {
    this.lastTop = { objective, time: this.time };
    this.sweep++;
  }

  /** The estimated relative error of the objective. */
  error(
    iteration: number,
    level: number,
    { objective, size, gap, primal, dual, refinement, noiseWorth }: Evidence,
  ): number {
    this.largest = Math.max(this.largest, size);
    if (this.largest === 0) return 0;
    const least = this.largest / DYNAMIC_RANGE;
    const whole = Math.max(size, least);
    this.scale = Math.max(Math.min(size, DYNAMIC_RANGE * noiseWorth), least, this.finest * whole);
    // An oscillation passes through small values, so the larger of two measurements counts.
    const [gradient, earlierGap] = [Math.max(level * dual, this.before.gradient), this.before.gap];
    this.before = { gradient: level * dual, gap };
    const flow = Math.min(1, OF_TIME * this.sweep ** 3) * gradient + level * Math.max(0, dual - OSCILLATION * primal / this.sweep);
    const local = OF_ITERATIONS * iteration * (dual + refinement) + this.time * flow;
    const { objective: earlier, time } = this.lastTop;
    const share = Math.max(time / (this.time - time), 1 / DYNAMIC_RANGE);
    const bySweeps = Math.max(objective - earlier, earlierGap - gap, share * (Math.abs(earlier - objective) + gap));
    const estimate = gap / this.scale + (bySweeps < local ? bySweeps : local) / whole;
    return this.neverNegative ? Math.min(estimate, size / whole) : estimate;
  }
}

/** For a term without a value or without convexity: how far its iterates are from settling, relative to their size. */
export function unsettled(
  iteration: number,
  { distance, dual, extent }: Record<"distance" | "dual" | "extent", number>,
): number {
  return Math.sqrt((distance + iteration * dual) / extent);
}
