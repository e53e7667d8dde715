// The natural penalty of each split: the one whose threshold is the mean size of what it shrinks, at the first estimate.
import { lengthOf, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { squaredDistance, vectors } from "@csalsa/kernels";
import type { Scale } from "../control/penalties.ts";
import { roundingOf } from "../numerics/rounding.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Step } from "../steps/step.ts";

interface Own extends Omit<Scale, "regularizer"> {
  /** Whether the term vanishes at x, so that its scale is only that of x. */
  readonly guessed?: boolean;
}

/** A prox is probed with the step that takes this share off, which is small enough to act in proportion. */
const PROBE = 0.1;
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

/** The scale of one term of the objective at x, if it has one of its own. */
function ownScale({ heap }: PlanWorkspace, prepared: PreparedSplit, gain: number): (x: Values) => Own | undefined {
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

  function choose(x: Values, image: Values, moved: Values): Own | undefined {
    const { value, squares } = state.norm?.measure(x) ?? measure(x, image);
    if (groupNorm) {
      const [{ weight }, count] = [groupNorm, sizeOf(codomain.shape.slice(groupNorm.groupAxes))];
      const possible = gain * domain.dot(x, x);
      // The gradient of a constant is rounding error, which has no scale to offer.
      const vanishes = squares <= (100 * roundingOf(heap.precision)) ** 2 * possible;
      const mean = vanishes ? Math.sqrt(possible / count) || 1 : value / weight / count;
      const evenness = vanishes ? 1 : mean / Math.sqrt(squares / count);
      return weight > 0
        ? { penalty: weight / mean, value: weight * count * mean, evenness, guessed: vanishes }
        : undefined;
    }
    // The step takes its share off the value, or else off the length.
    const byValue = convex && value > 0 && value < Infinity;
    const effect = (step: number): number => {
      code.prox(image, step, moved);
      const apart = distance(image, moved);
      return (byValue ? apart / step / value : Math.sqrt(apart / squares)) / PROBE;
    };
    const step = searchStep(effect, byValue ? (1e-3 * squares) / value : (1e-2 * squares) / length);
    return step ? { penalty: PROBE / step, value: byValue ? value : undefined } : undefined;
  }

  return (x) => {
    const scale = choose(x, imageScratch.take(), movedScratch.take());
    movedScratch.release();
    imageScratch.release();
    return scale;
  };
}

/**
 * Regularizers of several unknowns compete for the picture, and one that loses it all has no scale left: TGV's second
 * term on a plane, and its first on a roof. So they follow their total value together, and a penalty is at most this many
 * times the lowest. If each follows its own, TGV on such pictures has not converged after 2000 iterations. At 4, cartoon
 * plus texture takes over 400 on 4 of 7 pictures, for 2; at 1.5, deblurring with outliers takes 150 on photographs, for 32.
 */
const SPREAD = 3;

function tied(scales: readonly (Own | undefined)[], splits: readonly PreparedSplit[]): readonly (Own | undefined)[] {
  const penalties = scales.map((scale, j) =>
    scale && splits[j].regularizer && !scale.guessed ? scale.penalty : Infinity,
  );
  const lowest = Math.min(...penalties);
  if (lowest === Infinity) return scales;
  const value = scales.reduce((sum, scale, j) => sum + (penalties[j] < Infinity ? (scale?.value ?? 0) : 0), 0);
  return scales.map((scale, j) =>
    splits[j].regularizer ? { ...scale, penalty: Math.min(penalties[j], SPREAD * lowest), value } : scale,
  );
}

/**
 * A split without a scale of its own, such as a constraint, is as stiff as the regularizers together: a data
 * term can be hundreds of times stiffer, and x would then never gain the details that the data hardly see. What is shrunk is
 * expected to end `growth` times as large as it is at the first estimate.
 */
export function prepareScales(
  workspace: PlanWorkspace,
  splits: readonly PreparedSplit[],
  gains: readonly number[],
  step: Step,
  growth = 1,
): () => Scale[] {
  const choosers = splits.map((each, j) =>
    each.split.prox.indicator ? undefined : ownScale(workspace, each, gains[j]),
  );
  return () => {
    const apart = choosers
      .map((choose) => choose?.(step.x))
      .map((scale) => scale && { ...scale, penalty: scale.penalty / growth });
    const own = step.metric ? tied(apart, splits) : apart;
    const stiffnessOf = (regularizers: boolean): number =>
      gains.reduce(
        (sum, gain, j) => sum + (splits[j].regularizer === regularizers ? gain * (own[j]?.penalty ?? 0) : 0),
        0,
      );
    const stiffness = stiffnessOf(true) || stiffnessOf(false);
    const fallback = stiffness || step.data?.plan.prox.quadratic?.weight || 1;
    return splits.map(({ regularizer }, j) => ({
      ...(own[j] ?? { penalty: fallback / gains[j] }),
      regularizer,
    }));
  };
}
