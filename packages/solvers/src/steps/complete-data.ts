import { type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { multiplier, spectrumPasses, vectors } from "@csalsa/kernels";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import type { InnerTerm } from "../plan/derive.ts";
import { type DataTerm, multiplierSearch, solveDiagonal } from "./data-term.ts";
import { reduceData } from "./reduced-data.ts";

/** The data term when BᴴB = Vᴴ D V, so that A = √D·V and the step is a division. */
export function completeDataTerm(workspace: PlanWorkspace, plan: InnerTerm, others: number): DataTerm {
  const [{ heap }, { prox, form }] = [workspace, plan];
  const reduced = reduceData(heap, plan);
  const { gains, center, unreachable } = reduced;
  const radius = Math.sqrt(Math.max(0, (prox.bound ?? Infinity) ** 2 - unreachable));
  const size = sizeOf(form.basis.codomain.shape);
  const passes = spectrumPasses(heap, size, center.length > size);
  const [multiply, { combine }] = [multiplier(heap, size), vectors(heap, center.length)];
  const [basis, back] = [workspace.compile(form.basis), workspace.compileConsuming(form.basis).adjoint];
  const search = multiplierSearch(prox, radius, others / eigenvaluesOf(plan.form).largest, heap.precision);
  const fit = { passes, reduced, radius, unreachable, search };

  function forward(x: Values, out: Values): void {
    basis.forward(x, out);
    multiply(out, out, gains);
  }

  const term: DataTerm = {
    ...{ plan, center, unreachable, leastResidual: Math.sqrt(unreachable), radius, forward },
    ...{ weight: prox.quadratic?.weight ?? 0, residual: NaN, refinement: 0 },
    solve: (...args) => solveDiagonal(term, fit, ...args),
    adjoint(p, out) {
      multiply(p, p, gains);
      back(p, out);
    },
    miss(x, out) {
      forward(x, out);
      combine(out, 1, out, -1, center);
    },
    leastSquares(pull, p) {
      basis.forward(pull, p);
      passes.divide(p, { entries: gains, scale: 1, shift: 0 }, 0);
    },
  };
  return term;
}
