// The best lower bound of a run, and the proof of a `gap`.
import type { LowerBound } from "../bound/lower-bound.ts";

/** A proof costs 5 to 30 iterations, so it is tried after this many, or after this fraction of a longer run. */
const PATIENCE = 8;

export class Proof {
  private best = 0;
  /** Apart from `best`, which depends on when a watcher asked, so that watching cannot change the run. */
  private proved = 0;
  private latest = -1;
  private nextTry = 0;

  constructor(private readonly lowerBound: LowerBound) {}

  /** The best bound so far, this iteration's included. */
  bound(iteration: number): number {
    if (iteration !== this.latest) this.compute(iteration);
    return this.best;
  }

  /** Whether the optimum is known to be at least `goal`. */
  reaches(goal: number, iteration: number): boolean {
    if (this.proved < goal && iteration >= this.nextTry) {
      this.nextTry = iteration + Math.max(PATIENCE, iteration / PATIENCE);
      this.proved = Math.max(this.proved, this.compute(iteration, goal));
    }
    return this.proved >= goal;
  }

  private compute(iteration: number, goal?: number): number {
    const bound = this.lowerBound(goal);
    [this.best, this.latest] = [Math.max(this.best, bound), iteration];
    return bound;
  }
}
