// Penalties to begin with, taken from the size of each Hx at the first estimate, so that they scale with the data.
import { gramianOf, isScalar, lengthOf, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { squaredDistance, vectors } from "@csalsa/kernels";
import type { Method, Split } from "../plan/derive.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Penalties, Step } from "../steps/step.ts";
import { gainOf } from "../numerics/gain.ts";
import { roundingOf } from "../numerics/rounding.ts";

/** The first threshold is a typical entry of Hx divided by this: high, so that coarse features settle first. */
const FIRST_PENALTY = 0.1;
/**
 * A tight analysis operator weighs all scales alike, unlike a gradient, so its first penalty is this much higher.
 * A redundant synthesis is not one: its coefficients have far to move.
 */
const TIGHT_FACTOR = 20;
/** How much stiffer than the objective's terms together a data constraint begins, and any other constraint. */
const [DATA_STIFFNESS, SET_STIFFNESS] = [1, 0.5];
const SEARCH_STEPS = 8;

/** The step at which `effect`, which grows about in proportion, is one. */
function searchStep(effect: (step: number) => number, guess: number): number | undefined {
  for (let [tries, step] = [0, guess]; tries < SEARCH_STEPS; tries++) {
    const reached = effect(step);
    if (!(reached > 0 && reached < Infinity)) return undefined;
    if (reached > 0.7 && reached < 1.4) return step / reached;
    step /= reached;
  }
  return undefined;
}

/** The penalty that one term of the objective asks for at x, if it has a scale of its own. */
function ownPenalty({ heap }: PlanWorkspace, prepared: PreparedSplit): (x: Values) => number | undefined {
  const { split, operator, code, action, state } = prepared;
  const { groupNorm, convex } = split.prox;
  const { codomain } = operator;
  const length = lengthOf(codomain);
  const [imageScratch, movedScratch] = [heap.scratch(state.norm ? 0 : length), heap.scratch(groupNorm ? 0 : length)];
  const [own, domain] = [vectors(heap, length), vectors(heap, lengthOf(operator.domain))];
  const distance = squaredDistance(heap, length);

  function measure(x: Values, image: Values): { value: number; squares: number } {
    action.forward(x, image);
    return { value: Math.abs(code.value?.(image) ?? NaN), squares: own.dot(image, image) };
  }

  function choose(x: Values, image: Values, moved: Values): number | undefined {
    const { value, squares } = state.norm?.measure(x) ?? measure(x, image);
    const possible = gainOf(split.operator) * domain.dot(x, x);
    if (groupNorm) {
      const count = sizeOf(codomain.shape.slice(groupNorm.groupAxes));
      // The gradient of a constant is rounding error, which has no scale to offer.
      const vanishes = squares <= (100 * roundingOf(heap.precision)) ** 2 * possible;
      const typical = vanishes
        ? Math.sqrt(possible / count) || 1
        : Math.sqrt((value / groupNorm.weight / count) * Math.sqrt(squares / count));
      return (FIRST_PENALTY * groupNorm.weight) / typical || undefined;
    }
    // Find the step that takes a tenth off the value, or else off the length: for a norm, a tenth of a typical entry.
    const byValue = convex && value > 0 && value < Infinity;
    const effect = (step: number): number => {
      code.prox(image, step, moved);
      const apart = distance(image, moved);
      return 10 * (byValue ? apart / step / value : Math.sqrt(apart / squares));
    };
    const step = searchStep(effect, byValue ? (1e-3 * squares) / value : (1e-2 * squares) / length);
    return step && (0.1 * FIRST_PENALTY) / step;
  }

  return (x) => {
    const penalty = choose(x, imageScratch.take(), movedScratch.take());
    movedScratch.release();
    imageScratch.release();
    return penalty;
  };
}

function isTightAnalysis({ prox, operator }: Split, method: Method): boolean {
  const form = gramianOf(operator);
  const analysis = operator.factors.length > 0 || (method.name === "basis" && method.forms[0].unitary);
  return !!prox.groupNorm && !!form && isScalar(form) && analysis;
}

export function firstPenalties(
  workspace: PlanWorkspace,
  splits: readonly PreparedSplit[],
  method: Method,
  step: Step,
): () => Penalties {
  const choosers = splits.map((each) => (each.split.prox.indicator ? undefined : ownPenalty(workspace, each)));
  const factors = splits.map(({ split }) => (isTightAnalysis(split, method) ? TIGHT_FACTOR : 1));
  return () => {
    const own = choosers.map((choose, j) => (choose?.(step.x) ?? 0) * factors[j] || undefined);
    const gains = splits.map(({ split }) => gainOf(split.operator));
    const stiffness = gains.reduce((sum, gain, j) => sum + gain * (own[j] ?? 0), 0);
    const fallback = FIRST_PENALTY * (step.kept?.plan.prox.quadratic?.weight ?? 1) || 1;
    const penalties = splits.map(({ split: { prox } }, j) => {
      const factor = prox.anchor ? DATA_STIFFNESS : SET_STIFFNESS;
      return own[j] ?? (factor * (stiffness || fallback)) / gains[j];
    });
    const level = own.find(Boolean) ?? penalties[0];
    return { level, weights: penalties.map((penalty) => penalty / level) };
  };
}
