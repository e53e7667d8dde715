import { adjoint, lengthOf, lower, lowerProduct, type PlanWorkspace, proxAtomOf, sizeOf } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { conjugateGradient } from "../numerics/conjugate-gradient.ts";
import type { Derivation } from "../plan/derive.ts";
import type { Term } from "../problem/problem.ts";
import type { Step } from "../steps/step.ts";
import { gainOf } from "../numerics/gain.ts";

const FEW_STEPS = { reduction: 0.01, relative: Infinity, mostSteps: 4 };

/** The best constant, improved by a few steps toward least squares. */
function fitAnchor(workspace: PlanWorkspace, { prox, operator }: Required<Term>, { x }: Step): () => void {
  const { heap } = workspace;
  const [back, gramian] = [lower(adjoint(operator)), lowerProduct(adjoint(operator), operator)].map(
    (op) => workspace.compile(op).forward,
  );
  const [rightScratch, imageScratch] = [heap.scratch(x.length), heap.scratch(x.length)];
  const dataScratch = heap.scratch(lengthOf(operator.codomain));
  const { dot, scale } = vectors(heap, x.length);
  const solve = conjugateGradient(heap, x.length, gramian, (r, out) => out.set(r));
  return () => {
    const [right, data] = [rightScratch.take(), dataScratch.take()];
    data.set(proxAtomOf(prox).anchor?.data ?? []);
    back(data, right);
    dataScratch.release();
    if (operator.domain.kind === "signal") {
      const [image, size] = [imageScratch.take(), sizeOf(operator.domain.shape)];
      gramian(x.fill(1, 0, size), image);
      const seen = dot(x, image);
      // A constant that the data hardly see would be fitted to their noise.
      scale(x, seen > 1e-6 * size * gainOf(operator) ? dot(x, right) / seen : 0, x);
      imageScratch.release();
    }
    solve(x, right, FEW_STEPS);
    rightScratch.release();
  };
}

/** Prepares a function that sets the step's x, which is zero, to a first estimate. It scales with the data. */
export function firstEstimate(
  workspace: PlanWorkspace,
  { problem, splits }: Derivation,
  gains: readonly number[],
  step: Step,
): () => void {
  if (step.starts ?? step.data?.plan.prox.ball?.center) {
    // With every v zero, the step gives the x of least Σ‖Rx‖² that fits the data. Constraints get no say in that.
    const weights = splits.map(({ prox }, j) => (prox.indicator ? 1e-6 : 1) / gains[j]);
    return () => step.solve({ level: 1, weights }, { iteration: 0, measuring: false, motion: Infinity });
  }
  const anchored = problem.terms.filter(({ prox }) => proxAtomOf(prox).anchor);
  const data = anchored.find(({ prox }) => proxAtomOf(prox).bound !== undefined) ?? anchored[0];
  return data ? fitAnchor(workspace, data, step) : () => undefined;
}
