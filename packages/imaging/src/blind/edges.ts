// With the kernel fixed: the picture reduced to its strong edges, min ½‖k ∗ x − y‖² + ½·cost·#{∇x ≠ 0}.
import { type ComputeOptions, defineProx, type LinearOp, type Prox, spaceOf, TRUSTED } from "@csalsa/core";
import { gradient } from "@csalsa/operators";
import { squaredL2 } from "@csalsa/prox";
import { minimize, type Result, solve, term } from "@csalsa/solvers";
import type { Regions } from "./pyramid.ts";

/**
 * In units of the cost. The threshold falls as the penalty rises, so the strongest edges settle first. With only
 * 20 and 60, three more of 14 hard shakes were lost.
 */
const PENALTIES = [10, 30, 90];
const ITERATIONS = 5;

/** `hardThreshold` of the length of each gradient, so that no direction is preferred. */
function edgeCount(weight: number): Prox {
  return defineProx({
    [TRUSTED]: true,
    name: "edgeCount",
    convex: false,
    prox(x, step, out) {
      const [half, least] = [x.length / 2, 2 * step * weight];
      for (let i = 0; i < half; i++) {
        const down = x[i];
        const across = x[half + i];
        const kept = Number(down * down + across * across > least);
        out[i] = kept * down;
        out[half + i] = kept * across;
      }
    },
  });
}

/** It pauses after each run of the solver. */
export function* strongEdges(
  y: Regions,
  blur: LinearOp,
  cost: number,
  compute: ComputeOptions,
): Generator<void, Regions> {
  const problem = minimize(
    term(edgeCount(cost / 2), gradient(spaceOf(y), { axes: [1, 2], boundary: "periodic" }) as LinearOp),
    term(squaredL2({ center: y }), blur),
  );
  let start: Regions | Result = y;
  for (const [i, penalty] of PENALTIES.entries()) {
    const own = { penalty: penalty * cost, maxIterations: ITERATIONS, keepState: i < PENALTIES.length - 1 };
    start = solve(problem, { ...compute, ...own, start, tolerance: 0, lowerBound: false });
    yield;
  }
  return (start as Result).x as Regions;
}
