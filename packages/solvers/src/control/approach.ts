// A ball inside the x-step whose iterates come to it from outside. If its radius is near the least misfit that any x has,
// only a far higher penalty meets it, or shows that nothing can.
import { clamp } from "../numerics/clamp.ts";
import { InfeasibilityTest } from "./infeasibility.ts";
import { LAST_CHANGE } from "./penalties.ts";

/** Other balls are met by about this iteration. */
const DUE = 20;
/** A misfit within this factor of the radius shows that the ball is within reach. */
const NEAR = 1.002;
/** The stiffness changes by this factor in an iteration. Rising in later sweeps too takes four times the steps. */
const RISE = 1.1;
const STIFFEST = 100;

export class Approach {
  /** A factor on the ball's penalty. */
  stiffness = 1;
  /** Whether the ball was never reached, and the misfit has stalled while the multiplier grew. */
  stalled = false;
  private reached = false;
  private readonly test = new InfeasibilityTest(1);

  /** A distance below `resolution` is rounding error. */
  constructor(
    private readonly radius: number,
    private readonly resolution: number,
  ) {}

  /** Call after each iteration. The multiplier is `weight` times a vector with these `squares`. */
  review(iteration: number, misfit: number, squares: number, weight: number): void {
    if (iteration === 0) return;
    this.reached ||= misfit <= NEAR * this.radius;
    if (iteration >= DUE && iteration <= LAST_CHANGE) {
      this.stiffness = clamp(this.stiffness * RISE ** (this.reached ? -1 : 1), 1, STIFFEST);
    }
    if (iteration % 2 !== 0) return;
    const sizes = { distance: (misfit - this.radius) ** 2, multiplier: squares, extent: this.resolution ** 2 };
    this.stalled = !this.reached && this.test.fails(iteration, sizes, weight);
  }
}
