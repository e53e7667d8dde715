// The rule for the penalties. No one penalty serves a whole run: coarse features and the multipliers settle under a low
// one, and flat regions under a high one. So a regularizer's penalty sweeps up and down, in units of its natural one,
// while that of a constraint balances its residuals. The figures are from the benchmark's family of 300 problems,
// against 4 that end short, more than 3 tolerances above the optimum, without the planner's scaling of bands.
import { clamp } from "../numerics/clamp.ts";

/** Where sweeps start, times the evenness. From 0.05 a photograph takes 36 iterations for 28; from 0.5, 13 runs end short for 4. */
const LOWEST = 0.16;
/** Stands in where a regularizer has no evenness of its own. The gradients of photographs have 0.56 to 0.78. */
const EVENNESS = 0.625;
/** The rise in one iteration of the first sweep. At 1.25, 15 runs end short, and half of the photographs freeze. */
const RISE = 1.17;
/** A sweep turns when the gap, which a high penalty cures, is this share of the error allowed. At 0.5 runs are 13% longer. */
const TURN = 0.1;
/** A constraint's dual residual is this many primal ones. At 1 inpainting takes half as long again; at 8, 7 runs end short. */
const BALANCE = 4;
/** How far a penalty may stray from its natural one; a sweep may rise by its square. At 30, an 80 dB phantom takes twice as long. */
const RANGE = 1e3;
/** From about here on the penalties are fixed, so that the convergence theorem applies. */
export const LAST_CHANGE = 1000;

/** Split j has the penalty level·weights[j]. Steps use the weights alone, which do not depend on the data's scale. */
export interface Penalties {
  level: number;
  readonly weights: number[];
}

/** The natural penalty of a split at the first estimate. */
export interface Scale {
  readonly penalty: number;
  /** False for a constraint or a data term. */
  readonly regularizer: boolean;
  /** The regularizer's value there, to which that penalty is inversely proportional. Absent if it has none. */
  readonly value?: number;
  /** The mean of what a norm shrinks over its root mean square. The largest entries need a low penalty to move. */
  readonly evenness?: number;
}

/** What one iteration measured of a split. Its residuals are penalty·‖Δd‖² and penalty·‖Δv‖². */
export interface Residuals {
  readonly value: number;
  readonly gap: number;
  readonly primal: number;
  readonly dual: number;
}

export interface Circumstances {
  /** Without convexity only a rising penalty makes the iterates settle. */
  readonly convex: boolean;
  /** A warm run starts at the natural penalties, since its coarse features are in place. */
  readonly warm: boolean;
  /** A change of the weights costs a factorisation, so they move by factors of 4. */
  readonly rigid: boolean;
  /**
   * The sweep stops at the natural penalties. Iterative steps under a tight ball leave a gap that no penalty cures, and
   * cannot follow a turn: noise-free CT reaches 123 dB in 246 iterations so, and 50 dB in 269 under sweeps.
   */
  readonly steady?: boolean;
}

export class PenaltyRule {
  readonly penalties: Penalties;
  /**
   * Counts from 1, and goes up at each turn, where the penalty drops to its natural one and falls from there. Sweep n is
   * n times slower than the first, which damps oscillations, and starts n⁵ times lower, so that it gives v far more time
   * than all before it. At n³ a bead has not converged after 400 iterations; at n⁵ it takes 254.
   */
  sweep = 1;
  private rising = true;
  private position: number;
  private readonly first: number;
  /** The natural penalty of each regularizer, and the penalty itself of the other splits. */
  private readonly units: number[];
  /** The split whose penalty is the level: the first regularizer, if there is one. */
  private readonly leader: number;

  constructor(
    private readonly scales: readonly Scale[],
    private readonly run: Circumstances,
  ) {
    this.first =
      LOWEST * Math.min(...scales.map(({ evenness = EVENNESS, regularizer }) => (regularizer ? evenness : 1)));
    this.position = run.warm ? 1 : this.first;
    this.units = scales.map(({ penalty, regularizer }) => penalty * (regularizer ? 1 : this.position));
    this.leader = Math.max(
      0,
      scales.findIndex(({ regularizer }) => regularizer),
    );
    this.penalties = { level: 1, weights: scales.map(() => 1) };
    this.publish();
  }

  /**
   * Call after each iteration: with the residuals if they were measured, and the error that the objective may have. While
   * the x-step's own term is `lagging`, the sweep does not turn, since that term's penalty goes with it.
   */
  advance(iteration: number, residuals: readonly Residuals[] | undefined, allowed: number, lagging = false): void {
    const { convex, steady } = this.run;
    if (convex && iteration > LAST_CHANGE) return;
    const turning = convex && !steady && this.rising && !lagging && !!residuals && this.isAtTop(residuals, allowed);
    if (turning) {
      this.rising = false;
      this.sweep++;
      this.position = Math.min(this.position, 1);
    }
    const [factor, lowest] = [this.rising ? RISE : RISE ** -2, this.first / Math.min(this.sweep ** 5, RANGE)];
    this.position = clamp(this.position * factor ** (1 / this.sweep), lowest, convex && steady ? 1 : RANGE ** 2);
    if (convex && iteration === LAST_CHANGE) this.position = 1;
    residuals?.forEach((each, j) => (this.units[j] = this.unitAfter(each, j, turning)));
    this.rising ||= this.position === lowest;
    this.publish();
  }

  /** Whether a higher penalty has nothing left to cure, or would only hold v back. */
  private isAtTop(residuals: readonly Residuals[], allowed: number): boolean {
    const total = (part: keyof Residuals): number => residuals.reduce((sum, each) => sum + each[part], 0);
    return total("gap") <= TURN * allowed || total("dual") > RANGE * total("primal") || this.position >= RANGE ** 2;
  }

  private unitAfter({ value, gap, primal, dual }: Residuals, j: number, turning: boolean): number {
    const [unit, scale, { level }] = [this.units[j], this.scales[j], this.penalties];
    if (!scale.regularizer) {
      // Measurements come every second iteration, so this moves at most as fast as a sweep.
      const wanted = unit * RISE ** ((2 * (BALANCE * primal - dual)) / (BALANCE * primal + dual) || 0);
      const natural = (level * scale.penalty) / this.scales[this.leader].penalty;
      // A falling level does not take it along: a large multiplier over a small penalty would throw x far off.
      return clamp(wanted, natural / RANGE, Math.max(unit, natural * RANGE));
    }
    if (!scale.value || !(value > gap)) return unit;
    const natural = scale.penalty * Math.min(scale.value / (value - gap), RANGE);
    // The first estimate's value may be far off. But following every fall of it would steepen the rise.
    return turning ? natural : this.sweep === 1 ? clamp(unit, natural / 2, natural) : unit;
  }

  private publish(): void {
    const { units, scales, penalties, leader } = this;
    const level = (penalties.level = units[leader] * (scales[leader].regularizer ? this.position : 1));
    scales.forEach(({ penalty, regularizer }, j) => {
      const [natural, weight] = [penalty / scales[leader].penalty, units[j] / (regularizer ? units[leader] : level)];
      penalties.weights[j] = this.run.rigid ? natural * 4 ** Math.round(Math.log2(weight / natural) / 2) : weight;
    });
  }
}
