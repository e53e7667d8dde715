// The step with a ball or a quadratic inside whose Gramian is nearly a filter. A few steps of conjugate gradients go on
// from the last x toward the solution of
//
//     Gx + w·Bᴴ(Bx − y + d) = r,
//
// each for one application of BᴴB. A quadratic has d = 0, and w is its weight. A ball with the multiplier λ would make
// w = λ, which without noise is so large that no few steps would do. So it has an augmented Lagrangian with a penalty
// μ, minimised over x and the ball's point together: 1/w = 1/λ + 1/μ, and the next d is (w/μ)(Bx − y + d).
import { adjoint, lengthOf, type LinearOp, lowerProduct, type PlanWorkspace } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { InfeasibilityTest } from "../control/infeasibility.ts";
import { clamp } from "../numerics/clamp.ts";
import { conjugateSteps } from "../numerics/conjugate-gradient.ts";
import { dataSize, resolutionOf } from "../numerics/rounding.ts";
import type { IteratedTerm } from "../plan/derive.ts";
import type { SplitState } from "../splits/state.ts";
import { cosineSystem, type Prediction } from "./cosine-system.ts";
import type { KeptTerm } from "./data-term.ts";
import { weightedGramians } from "./iterative.ts";
import { pullAll, type Step } from "./step.ts";
import { trackedMisfit } from "./tracked-misfit.ts";

/** μ, in units of the balancing weight. At 10, CT from 20 views takes up to twice the steps; at 1 it converges later. */
const PENALTY = 3;
/** Steps for each √w in those units, which is how the condition number grows. With 2, CT without noise diverges. */
const STEPS_PER_ROOT = 3;
/** With fewer, the corners of a scan, which some views miss, are still moving when the first sweep ends. */
const FEWEST_STEPS = { ball: 4, quadratic: 2 };
const MOST_STEPS = 12;
/** One more step after every so many iterations makes the errors summable. */
const PATIENCE = 100;
/** λ moves by at most this factor in one of Newton's steps, since the misfit is only predicted. */
const CLIMB = 2;
/** λ stays within this factor of the balancing weight, beyond which it acts as 0 or as ∞. */
const RANGE = 1e6;

const inSeries = (lambda: number, penalty: number): number => lambda / (1 + lambda / penalty);

/** One of Newton's steps in log λ toward ‖e‖(1 − w/μ) = radius, which puts the ball's point on its edge. */
function nextMultiplier(lambda: number, penalty: number, radius: number, squares: number, predict: Prediction): number {
  const weight = inSeries(lambda, penalty);
  const [{ change, slope }, share] = [predict(weight), weight / penalty];
  const left = squares + change;
  if (!(left > 0)) return lambda / CLIMB;
  const step = Math.log((Math.sqrt(left) * (1 - share)) / radius) / ((slope * weight * (1 - share)) / left + share);
  return lambda * clamp(Math.exp(step), 1 / CLIMB, CLIMB);
}

function keptTerm(workspace: PlanWorkspace, plan: IteratedTerm): KeptTerm {
  const [{ heap }, { prox, operator }] = [workspace, plan];
  const [action, center] = [workspace.compile(operator), heap.allocate(lengthOf(operator.codomain))];
  center.set(prox.anchor?.data ?? []);
  const { combine } = vectors(heap, center.length);
  return {
    ...{ plan, center, unreachable: 0, leastResidual: 0, radius: prox.bound ?? Infinity },
    ...{ weight: prox.quadratic?.weight ?? 0, residual: NaN, refinement: 0 },
    ...{ forward: action.forward, adjoint: action.adjoint },
    miss(x, out) {
      action.forward(x, out);
      combine(out, 1, out, -1, center);
    },
  };
}

export function descentStep(
  workspace: PlanWorkspace,
  ops: readonly LinearOp[],
  states: readonly SplitState[],
  plan: IteratedTerm,
): Step {
  const [{ heap }, { prox, operator }] = [workspace, plan];
  const length = lengthOf(operator.domain);
  const [x, residual, image] = [heap.allocate(length), heap.allocate(length), heap.allocate(length)];
  const [data, model, { combine }] = [
    keptTerm(workspace, plan),
    cosineSystem(workspace, ops, operator),
    vectors(heap, length),
  ];
  const misfit = trackedMisfit(workspace, data);
  // Those of the splits, and then w.
  const weights = [...ops.map(() => 1), 1];
  const others = weightedGramians(workspace, ops, weights);
  const gramian = workspace.compile(lowerProduct(adjoint(operator), operator)).forward;
  const descend = conjugateSteps(
    heap,
    length,
    (direction, out) => {
      gramian(direction, image);
      others(direction, out);
      combine(out, 1, out, weights[ops.length], image);
    },
    (r, out) => model.invert(weights, r, out),
    (distance, direction) => misfit.move(distance, direction, image),
  );
  const infeasibility = new InfeasibilityTest(resolutionOf(heap.precision) ** 2);
  const fewest = prox.ball ? FEWEST_STEPS.ball : FEWEST_STEPS.quadratic;
  // w times the level, with which the last step's multiplier is that times e.
  let carried = 0;

  /** The first λ is searched for over the whole range, and a later one follows from the last. */
  function fitMultiplier(last: number, balance: number): number {
    const { whole } = misfit.squares();
    misfit.gradient(image);
    return model.predicting(weights, residual, image, (predict) => {
      let lambda = last || balance;
      for (let tries = last ? 1 : Math.log2(RANGE); tries > 0; tries--) {
        lambda = nextMultiplier(lambda, PENALTY * balance, data.radius, whole, predict);
      }
      return clamp(lambda, balance / RANGE, balance * RANGE);
    });
  }

  return {
    ...{ x, data, spare: image, inputOf: () => x },
    solve(penalties, { iteration }) {
      const { level } = penalties;
      penalties.weights.forEach((weight, j) => (weights[j] = weight));
      const balance = model.balance(weights);
      const penalty = prox.ball ? PENALTY * balance : Infinity;
      misfit.refresh(x);
      if (prox.ball) misfit.carry(carried / (penalty * level));
      pullAll(states, penalties, residual);
      others(x, image);
      combine(residual, 1, residual, -1, image);
      if (prox.ball) data.weight = level * fitMultiplier(data.weight / level, balance);
      const weight = (weights[ops.length] = inSeries(data.weight / level, penalty));
      misfit.gradient(image);
      combine(residual, 1, residual, -weight, image);
      const steps = clamp(Math.ceil(STEPS_PER_ROOT * Math.sqrt(weight / balance)), fewest, MOST_STEPS);
      descend(x, residual, steps + Math.floor(iteration / PATIENCE));
      // The first estimate is made under a level of its own.
      carried = iteration > 0 ? weight * level : 0;
      const squares = misfit.squares();
      data.residual = Math.sqrt(squares.residual);
      if (!prox.ball || iteration === 0 || iteration % 2 !== 0) return;
      const distance = Math.max(0, data.residual - data.radius) ** 2;
      const sizes = { distance, multiplier: squares.whole, extent: dataSize(prox) ** 2 };
      data.stalled = infeasibility.fails(iteration, sizes, carried);
    },
  };
}
