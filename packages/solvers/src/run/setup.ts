// Turns a derivation into code and buffers on one heap.
import { gramianOf, lengthOf, PlanWorkspace, proxAtomOf } from "@csalsa/core";
import { onHeap, vectors } from "@csalsa/kernels";
import { type LowerBound, prepareLowerBound } from "../bound/lower-bound.ts";
import type { Penalties, Scale } from "../control/penalties.ts";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import { gainOf } from "../numerics/gain.ts";
import { dataSize } from "../numerics/rounding.ts";
import type { BandScaling } from "../plan/band-scaling.ts";
import { type Derivation, innerTermOf } from "../plan/derive.ts";
import { DEFAULTS, type SolveOptions, startOf } from "../problem/options.ts";
import { type PreparedSplit, prepareSplits } from "../splits/prepare.ts";
import type { SplitState } from "../splits/state.ts";
import { basisStep } from "../steps/basis.ts";
import { blockStep } from "../steps/blocks.ts";
import { cosineModelOf } from "../steps/cosine-model.ts";
import type { KeptTerm } from "../steps/data-term.ts";
import { descentStep } from "../steps/descent.ts";
import { inverseStep } from "../steps/inverse.ts";
import { iterativeStep } from "../steps/iterative.ts";
import type { Step } from "../steps/step.ts";
import { type Assessor, assessor } from "./assess.ts";
import { firstEstimate } from "./first-estimate.ts";
import { prepareScales } from "./scales.ts";
import { restoreState } from "./warm-state.ts";

export interface Solver extends Assessor {
  readonly workspace: PlanWorkspace;
  readonly splits: readonly PreparedSplit[];
  readonly states: readonly SplitState[];
  /** ‖R‖² of each split. */
  readonly gains: readonly number[];
  readonly step: Step;
  readonly lowerBound?: LowerBound;
  /** Sets x to its first estimate. Takes v and p from an earlier result if it has them, and returns whether it did. */
  initialize(): boolean;
  /** Of the splits at x. */
  scales(): Scale[];
  /** Readies the first iteration. Unless they were restored, v and p are made from x. */
  start(penalties: Penalties, restored: boolean): void;
  /** ‖x‖², to which its rounding error is relative. An x of zero has that of the data that it was computed from. */
  magnitude(): number;
}

function stepOf(
  workspace: PlanWorkspace,
  derivation: Derivation,
  states: readonly SplitState[],
  tolerance: number,
): Step {
  const { problem, splits, method } = derivation;
  if (method.name === "basis") return basisStep(workspace, states, method, tolerance);
  if (method.name === "blocks") return blockStep(workspace, states, method);
  if (method.name === "inverse") return inverseStep(workspace, problem.domain, states, method);
  const operators = splits.map(({ operator }) => operator);
  if (method.inner) return descentStep(workspace, operators, states, method.inner);
  return iterativeStep(workspace, operators, states);
}

const dataGain = ({ plan }: KeptTerm): number =>
  "form" in plan
    ? eigenvaluesOf(plan.form).largest
    : "blocks" in plan
      ? Math.max(...plan.blocks.largest)
      : cosineModelOf(plan.operator).largest;

/** The largest diagonal entry of a Gramian's blocks stands in for its largest eigenvalue. */
const gainsOf = ({ splits, method }: Derivation): number[] =>
  splits.map(({ operator }, j) =>
    method.name === "blocks" ? Math.max(...method.forms[j].largest) || 1 : gainOf(operator),
  );

/** These are remembered, and each needs a heap. Done before the run, they leave that heap for the run to reuse. */
function measureAhead(derivation: Derivation): void {
  const inner = innerTermOf(derivation);
  if (inner) eigenvaluesOf(inner.form);
  for (const { prox, operator } of derivation.problem.terms) {
    const atom = proxAtomOf(prox);
    const form = atom.groupNorm ? gramianOf(operator) : undefined;
    if (form) eigenvaluesOf(form);
    dataSize(atom);
  }
}

/** With a `scaling`, the derivation is that of its problem. */
export function buildSolver(derivation: Derivation, options: SolveOptions, scaling?: BandScaling): Solver {
  measureAhead(derivation);
  const gains = gainsOf(derivation);
  const lengths = derivation.splits.map(({ operator }) => lengthOf(operator.codomain) / 4);
  return onHeap(Math.max(lengthOf(derivation.problem.domain), ...lengths), options, (heap) => {
    const workspace = new PlanWorkspace(heap, options.fft);
    const splits = prepareSplits(workspace, derivation);
    const states = splits.map(({ state }) => state);
    const step = stepOf(workspace, derivation, states, (options.tolerance ?? options.gap) || DEFAULTS.tolerance);
    const [{ x, data }, start] = [step, startOf(options)];
    const setFirstEstimate = start
      ? () => (x.set((scaling?.scaled(start) ?? start).data), data?.startFrom?.(x))
      : firstEstimate(workspace, derivation, gains, step);
    const scales = prepareScales(workspace, splits, gains, step, scaling?.growth);
    const { dot } = vectors(heap, x.length);
    const { estimate, assess } = assessor(workspace, splits, step, options.splitting !== "plain");
    const bound = prepareLowerBound(workspace, splits, step, options.gap !== undefined);
    const betweenIterations = <T>(work: () => T): T => heap.lending(step.spare, work);
    return {
      ...{ workspace, splits, states, gains, step },
      estimate: () => betweenIterations(estimate),
      assess: (tolerance) => betweenIterations(() => assess(tolerance)),
      lowerBound: bound && ((goal) => betweenIterations(() => bound(goal))),
      magnitude: () => Math.max(dot(x, x), data ? dataSize(data.plan.prox) ** 2 / (dataGain(data) || 1) : 0),
      scales: () => betweenIterations(scales),
      initialize() {
        setFirstEstimate();
        return restoreState(splits, options.start && "x" in options.start ? options.start.state : undefined);
      },
      start({ level, weights }, restored) {
        if (data?.plan.prox.ball) data.weight *= level;
        if (restored) return;
        step.refresh?.();
        for (const state of states) state.reset(step.inputOf(state));
        // From v = Rx and p = 0 the step would give x again. Only the paper's own start is left at that.
        if (options.splitting === "plain") return;
        step.refresh?.();
        states.forEach((state, j) => state.update(step.inputOf(state), level * weights[j], 1, false));
      },
    };
  });
}
