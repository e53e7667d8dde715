import type { Prox } from "@csalsa/core";
import { type BallOptions, normBall } from "./norm-ball.ts";
import { magnitudesOf } from "../shared/magnitudes.ts";
import { groupsOf } from "../shared/norm.ts";

/**
 * The indicator of the ball Σ|xᵢ − centerᵢ| ≤ radius.
 *
 * Its proximal map is the soft threshold at the level that meets the radius, whatever the step.
 */
export function l1Ball(options: BallOptions): Prox {
  return normBall("l1Ball", options, (heap, space) => {
    const [{ shrink, sum, maximum }, { level, rescale }] = [groupsOf(heap, space), magnitudesOf(space)];
    return {
      norm: sum,
      dualNorm: maximum,
      project(out, x, radius) {
        shrink(out, x, level(x, radius));
        // From far outside, the subtraction rounds by more than a small ball allows.
        const reached = sum(out);
        if (reached > radius) rescale(out, out, () => radius / reached);
      },
    };
  });
}
