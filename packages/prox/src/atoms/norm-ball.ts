import {
  defineProx,
  finiteTensor,
  type Prox,
  requireNonNegative,
  type Space,
  type Tensor,
  TRUSTED,
  type Values,
} from "@csalsa/core";
import type { Heap } from "@csalsa/kernels";
import { translated } from "../calculus/translate.ts";
import { indicate } from "../shared/rounding.ts";

export interface BallOptions {
  /** Default: zero. */
  readonly center?: Tensor;
  /** Zero or more. */
  readonly radius: number;
}

interface BallAtZero {
  project(out: Values, x: Values, radius: number): void;
  norm(x: Values): number;
  dualNorm(p: Values): number;
}

/** The indicator of ‖x − center‖ ≤ radius, from the projection onto a ball about zero. */
export function normBall(name: string, options: BallOptions, make: (heap: Heap, space: Space) => BallAtZero): Prox {
  const radius = options?.radius;
  requireNonNegative(`${name}: radius`, radius);
  const atZero = defineProx({
    [TRUSTED]: true,
    name,
    structure: { bound: radius, absolute: true },
    prepare(space, { heap }) {
      const { project, norm, dualNorm } = make(heap, space);
      return {
        misfit: norm,
        prox: (x, _, out) => project(out, x, radius),
        value: (x) => indicate(heap.precision, norm(x), radius),
        conjugate: (p) => radius * dualNorm(p),
      };
    },
  });
  return options.center ? translated(name, atZero, finiteTensor(`${name}: center`, options.center)) : atZero;
}
