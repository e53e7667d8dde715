import {
  defineProx,
  finiteTensor,
  lazy,
  norm,
  type Prox,
  requireNonNegative,
  TRUSTED,
  type Values,
} from "@csalsa/core";
import type { BallOptions } from "./norm-ball.ts";
import { centered } from "../shared/centered.ts";
import { indicate } from "../shared/rounding.ts";

/**
 * The indicator of the ball ‖x − center‖₂ ≤ radius.
 *
 * Its proximal map is the projection onto the ball, whatever the step.
 */
export function l2Ball(options: BallOptions): Prox {
  const radius = options?.radius;
  requireNonNegative("l2Ball: radius", radius);
  const center = options.center && finiteTensor("l2Ball: center", options.center);
  const reach = lazy(() => radius + (center ? norm(center) : 0));
  return defineProx({
    [TRUSTED]: true,
    name: "l2Ball",
    structure: { ball: { center, radius } },
    prepare(space, { heap }) {
      const about = centered(heap, space, center);
      const misfit = (x: Values): number => Math.sqrt(about.squaredDistance(x));
      return {
        misfit,
        value: (x) => indicate(heap.precision, misfit(x), radius, reach()),
        conjugate: (p) => about.dotCenter(p) + radius * Math.sqrt(about.squaredNorm(p)),
        prox(x, _, out) {
          const distance = misfit(x);
          if (distance > radius) about.contract(out, x, radius / distance);
          else out.set(x);
        },
      };
    },
  });
}
