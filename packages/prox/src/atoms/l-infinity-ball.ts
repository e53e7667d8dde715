import type { Prox } from "@csalsa/core";
import { type BallOptions, normBall } from "./norm-ball.ts";
import { magnitudesOf } from "../shared/magnitudes.ts";
import { groupsOf } from "../shared/norm.ts";

/**
 * The indicator of the ball max|xᵢ − centerᵢ| ≤ radius.
 *
 * Its proximal map shortens each entry to the radius and keeps its phase, whatever the step.
 */
export function lInfinityBall(options: BallOptions): Prox {
  return normBall("lInfinityBall", options, (heap, space) => {
    const { sum, maximum } = groupsOf(heap, space);
    return { norm: maximum, dualNorm: sum, project: magnitudesOf(space).clip };
  });
}
