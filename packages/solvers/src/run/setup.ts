// Turns a derivation into code and buffers on one heap.
import { gramianOf, lengthOf, PlanWorkspace, proxAtomOf } from "@csalsa/core";
import { onHeap, vectors } from "@csalsa/kernels";
import { prepareLowerBound } from "../bound/lower-bound.ts";
import { type SolveOptions, startOf } from "../problem/options.ts";
import { type Derivation, keptOf } from "../plan/derive.ts";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import { type PreparedSplit, prepareSplits } from "../splits/prepare.ts";
import type { SplitState } from "../splits/state.ts";
import { basisStep } from "../steps/basis.ts";
import { inverseStep } from "../steps/inverse.ts";
import { iterativeStep } from "../steps/iterative.ts";
import { type ReducedData, reduceData } from "../steps/reduced-data.ts";
import type { Penalties, Step } from "../steps/step.ts";
import { type Assessor, assessor } from "./assess.ts";
import { firstEstimate } from "./first-estimate.ts";
import { firstPenalties } from "./first-penalties.ts";
import { gainOf } from "../numerics/gain.ts";
import { updateSplits } from "../admm/iteration.ts";
import { dataSize } from "../numerics/rounding.ts";
import { restoreState, resumedPenalties } from "./warm-state.ts";

export interface Machine extends Assessor {
  readonly workspace: PlanWorkspace;
  readonly splits: readonly PreparedSplit[];
  readonly states: readonly SplitState[];
  readonly step: Step;
  readonly lowerBound?: () => number;
  /** ‖x‖² */
  energy(): number;
  /** Sets x, v and p to their first values, and returns the first penalties. */
  begin(): Penalties;
}

function stepOf(
  workspace: PlanWorkspace,
  derivation: Derivation,
  states: readonly SplitState[],
  data?: ReducedData,
): Step {
  const { problem, splits, method } = derivation;
  if (method.name === "basis") return basisStep(workspace, states, method, data);
  if (method.name === "inverse") return inverseStep(workspace, problem.domain, states, method);
  const operators = splits.map(({ operator }) => operator);
  return iterativeStep(workspace, operators, states);
}

function fixedPenalties({ splits }: Derivation, penalty: number | readonly number[]): Penalties {
  const each = splits.map(({ index }) => (typeof penalty === "number" ? penalty : penalty[index]));
  return { level: each[0], weights: each.map((own) => own / each[0]) };
}

/** These are remembered, and each needs a heap. Done before the run, they leave that heap for the run to reuse. */
function measureAhead({ problem, splits }: Derivation): void {
  for (const { operator } of splits) gainOf(operator);
  for (const { prox, operator } of problem.terms) {
    const atom = proxAtomOf(prox);
    const form = atom.groupNorm || atom.anchor ? gramianOf(operator) : undefined;
    if (form) eigenvaluesOf(form);
    dataSize(atom);
  }
}

export function buildMachine(derivation: Derivation, options: SolveOptions): Machine {
  measureAhead(derivation);
  const kept = keptOf(derivation);
  const lengths = derivation.splits.map(({ operator }) => lengthOf(operator.codomain) / 4);
  return onHeap(Math.max(lengthOf(derivation.problem.domain), ...lengths), options, (heap) => {
    const data = kept && reduceData(heap, kept);
    const workspace = new PlanWorkspace(heap, options.fft);
    const splits = prepareSplits(workspace, derivation);
    const states = splits.map(({ state }) => state);
    const step = stepOf(workspace, derivation, states, data);
    const [start, { penalty }] = [startOf(options), options];
    const setFirstEstimate = start ? () => step.x.set(start.data) : firstEstimate(workspace, derivation, step);
    const choose = penalty
      ? () => fixedPenalties(derivation, penalty)
      : firstPenalties(workspace, splits, derivation.method, step);
    const { dot } = vectors(heap, step.x.length);
    const { estimate, assess, allowance } = assessor(workspace, splits, step, options.splitting !== "plain");
    const bound = prepareLowerBound(workspace, splits, step);
    const betweenIterations = <T>(work: () => T): T => heap.lending(step.spare, work);
    return {
      ...{ workspace, splits, states, step, allowance },
      estimate: () => betweenIterations(estimate),
      assess: (tolerance) => betweenIterations(() => assess(tolerance)),
      lowerBound: bound && (() => betweenIterations(bound)),
      energy: () => dot(step.x, step.x),
      begin() {
        setFirstEstimate();
        const penalties = betweenIterations(choose);
        if (step.kept?.plan.prox.ball) step.kept.weight *= penalties.level;
        const saved = restoreState(splits, options.start && "x" in options.start ? options.start.state : undefined);
        if (saved) return penalty ? penalties : resumedPenalties(penalties, saved);
        step.refresh?.();
        for (const state of states) state.reset(step.inputOf(state));
        // From v = Rx and p = 0 the step would give x again. Only the paper's own start is left at that.
        if (options.splitting === "plain") return penalties;
        step.refresh?.();
        updateSplits(step, states, penalties, 1, false);
        return penalties;
      },
    };
  });
}
