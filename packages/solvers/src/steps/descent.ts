// The step with a ball or a quadratic inside whose Gramian is nearly a filter. A few steps of conjugate gradients go on
// from the last x toward the solution of
//
//     Gx + w·Bᴴ(Bx − y + d) = r,
//
// each for one application of BᴴB. The exact step has d = 0 and w = λ, the quadratic's weight or the ball's multiplier,
// which with little noise is so large that no few steps would do. So the term has an augmented Lagrangian with a penalty
// μ, minimised over x and the split variable together: 1/w = 1/λ + 1/μ, and the next d is (w/μ)(Bx − y + d).
import { adjoint, lengthOf, type LinearOp, lowerProduct, type PlanWorkspace } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { Approach } from "../control/approach.ts";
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

/** μ, in units of the balancing weight. At 10, CT from 20 views takes half as many steps again; at 1, a heavy quadratic ten times. */
const PENALTY = { ball: 3, quadratic: 2 };
/** Steps for each √w in those units, which is how the condition number grows. At 5, runs take about 1.5 times as many. */
const STEPS_PER_ROOT = 3;
/**
 * Under a ball with 2 steps, the corners of a scan, which some views miss, still move when the first sweep ends, and a
 * second one takes several times as long. The short runs under a quadratic gain nothing from more.
 */
const FEWEST_STEPS = { ball: 4, quadratic: 2 };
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

function keptTerm(workspace: PlanWorkspace, plan: IteratedTerm, lagging?: Approach): KeptTerm {
  const [{ heap }, { prox, operator }] = [workspace, plan];
  const [action, center] = [workspace.compile(operator), heap.allocate(lengthOf(operator.codomain))];
  center.set(prox.anchor?.data ?? []);
  const { combine } = vectors(heap, center.length);
  return {
    ...{ plan, center, unreachable: 0, leastResidual: 0, radius: prox.bound ?? Infinity },
    ...{ weight: prox.quadratic?.weight ?? 0, residual: NaN, refinement: 0 },
    ...{ forward: action.forward, adjoint: action.adjoint, lagging },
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
  const approach = prox.ball && new Approach(prox.bound as number, resolutionOf(heap.precision) * dataSize(prox));
  const [data, model] = [keptTerm(workspace, plan, approach), cosineSystem(workspace, ops, operator)];
  const { combine } = vectors(heap, length);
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
  const kind = prox.ball ? "ball" : "quadratic";
  const penaltyAt = (balance: number): number => PENALTY[kind] * (approach?.stiffness ?? 1) * balance;
  // w times the level, with which the last step's multiplier is that times e.
  let carried = 0;

  /** A λ follows from the last. The first is searched for over the whole range, if x is near enough to predict it. */
  function fitMultiplier(last: number, balance: number): number {
    const { whole } = misfit.squares();
    if (!last && whole > (CLIMB * data.radius) ** 2) return balance;
    misfit.gradient(image);
    return model.predicting(weights, residual, image, (predict) => {
      let lambda = last || balance;
      for (let tries = last ? 1 : Math.log2(RANGE); tries > 0; tries--) {
        lambda = nextMultiplier(lambda, penaltyAt(balance), data.radius, whole, predict);
      }
      return clamp(lambda, balance / RANGE, balance * RANGE);
    });
  }

  return {
    ...{ x, data, spare: image, starts: true, inputOf: () => x },
    solve(penalties, { iteration }) {
      const { level } = penalties;
      penalties.weights.forEach((weight, j) => (weights[j] = weight));
      const balance = model.balance(weights);
      const penalty = penaltyAt(balance);
      misfit.refresh(x);
      // When the level drops, d stays as it is: a large multiplier over a small penalty would throw x far off.
      misfit.carry(Math.min(carried / (penalty * level), 1));
      pullAll(states, penalties, residual);
      others(x, image);
      combine(residual, 1, residual, -1, image);
      // The first estimate is made under a level of its own, and from so far that no misfit can be predicted.
      if (prox.ball && iteration > 0) data.weight = level * fitMultiplier(data.weight / level, balance);
      const weight = iteration === 0 ? balance : inSeries(data.weight / level, penalty);
      weights[ops.length] = weight;
      misfit.gradient(image);
      combine(residual, 1, residual, -weight, image);
      const steps = Math.max(FEWEST_STEPS[kind], Math.ceil(STEPS_PER_ROOT * Math.sqrt(weight / balance)));
      descend(x, residual, steps + Math.floor(iteration / PATIENCE));
      carried = iteration > 0 ? weight * level : 0;
      const squares = misfit.squares();
      data.residual = Math.sqrt(squares.residual);
      // The split variable is y + (w/λ)e, and a quadratic loses ½λ times its squared distance from Bx.
      if (!approach) data.gap = 0.5 * data.weight * misfit.apart(1 - weight / penalty);
      approach?.review(iteration, data.residual, squares.whole, carried);
    },
  };
}
