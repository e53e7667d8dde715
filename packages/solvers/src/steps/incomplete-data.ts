// The data term when B = M H, for a selection M and a filter H. The unobserved data are unknowns too: with data ŷ
// completed on the whole grid, and in its basis,
//
//     c = H G⁻¹r − ŷ,    κ = H G⁻¹Hᴴ,    Hx − ŷ = c/(1 + λκ),    x = G⁻¹(r − λHᴴ(Hx − ŷ)),
//
// and the right ŷ makes Hx − ŷ zero wherever nothing was observed. With any other, x still meets the constraint.
import { lengthOf, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { misfitPasses, vectors } from "@csalsa/kernels";
import { allowanceOf, isEquality } from "../numerics/rounding.ts";
import { dataGridOf, isIncomplete } from "../plan/data-grid.ts";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import type { InnerTerm } from "../plan/derive.ts";
import type { MissingData } from "../plan/missing-data.ts";
import { completion, differ } from "./completion.ts";
import { type DataTerm, multiplierSearch } from "./data-term.ts";
import { holeSolver } from "./holes.ts";
import { sampledFilter } from "./sampled-filter.ts";

/**
 * The completion ends when a step gains this share of the last iteration's motion, or at first of all steps so far.
 * Photographs then take 1.2 steps in an iteration. At 1, smooth noise-free pictures end at the limit.
 */
const ENOUGH = 0.1;
const MOST_STEPS = 20;
/** Ill-completed data ask for a λ at which they cannot be completed, so λ grows by at most this factor at a time. */
const CLIMB = 10;
/** A completion holds for a λ within this factor, which an iteration's rise of the penalty stays below. */
const SETTLED = 2;

export function incompleteDataTerm(
  workspace: PlanWorkspace,
  plan: InnerTerm,
  others: number,
  tolerance: number,
): DataTerm {
  const [{ heap }, { prox, form }, missing] = [workspace, plan, plan.missing as MissingData];
  const grid = dataGridOf(missing);
  const { domain: samples, codomain: spectrum } = grid.basis;
  const [center, kappa] = [heap.allocate(lengthOf(spectrum)), heap.allocate(sizeOf(spectrum.shape))];
  const passes = misfitPasses(heap, kappa, spectrum.field === "complex");
  const filter = sampledFilter(heap, missing, kappa, passes);
  const holes = holeSolver(workspace, missing, filter);
  const gaps = isIncomplete(grid) ? completion(workspace, grid, passes, center, holes) : undefined;
  const [basis, back] = [workspace.compile(form.basis), workspace.compileConsuming(form.basis).adjoint];
  const toData = workspace.compileConsuming(grid.basis);
  const [misfitScratch, sampleScratch] = [heap.scratch(center.length), heap.scratch(lengthOf(samples))];
  const coefficientScratch = heap.scratch(grid.lattice ? lengthOf(form.basis.codomain) : 0);
  const { combine } = vectors(heap, center.length);
  const radius = prox.bound ?? Infinity;
  // An equality would make λ infinite, and the completion singular.
  const aim = prox.ball && isEquality(prox) ? allowanceOf(prox, tolerance, heap.precision) / 2 : radius;
  const search = multiplierSearch(prox, aim, others / eigenvaluesOf(plan.form).largest, heap.precision);

  /** ŷ is y where it was observed. Elsewhere it is the grid that `guess` writes. */
  function setData(guess: (values: Values, y: Float64Array) => void): void {
    const [values, { observed }, size] = [sampleScratch.take(), grid, sizeOf(samples.shape)];
    const y = prox.anchor?.data ?? new Float64Array(lengthOf(plan.operator.codomain));
    guess(values, y);
    for (let at = 0, next = 0; at < values.length; at += size) {
      for (let i = 0; i < observed.length; i++) values[at + observed[i]] = y[next++];
    }
    toData.forward(values, center);
    sampleScratch.release();
  }

  /** out = Hx */
  function filtered(x: Values, out: Values): void {
    const own = coefficientScratch.take();
    const coefficients = grid.lattice ? own : out;
    basis.forward(x, coefficients);
    filter.forward(coefficients, out);
    coefficientScratch.release();
  }

  setData((values, y) => {
    const [size, count] = [sizeOf(samples.shape), grid.observed.length];
    for (let plane = 0; plane * count < y.length; plane++) {
      let sum = 0;
      for (let i = plane * count; i < (plane + 1) * count; i++) sum += y[i];
      values.fill(sum / count, plane * size, (plane + 1) * size);
    }
  });
  const weights: number[] = [];
  let [total, least] = [0, Infinity];

  /** Completes the data and fits λ in turn, until neither changes much. `onEdge` says that the misfit is the radius. */
  function settle(c: Values, guess: number, motion: number): { lambda: number; onEdge: boolean } {
    for (let [steps, gained, lambda] = [1, 0, guess]; ; steps++) {
      gained += term.refinement = gaps?.refine(c, lambda, lambda / total) ?? 0;
      if (steps < MOST_STEPS && term.refinement > ENOUGH * (motion < Infinity ? motion : gained)) continue;
      const [before, wanted] = [lambda, prox.ball ? search.find((at) => passes.misfit(c, at), lambda) : lambda];
      lambda = gaps ? Math.min(wanted, CLIMB * before) : wanted;
      if (gaps && steps < MOST_STEPS && differ(before, lambda, SETTLED)) continue;
      return { lambda, onEdge: !!prox.ball && lambda === wanted && search.least < lambda && lambda < search.most };
    }
  }

  const term: DataTerm = {
    ...{ plan, center, radius, unreachable: 0, leastResidual: 0 },
    ...{ weight: prox.quadratic?.weight ?? 0, residual: NaN, refinement: 0 },
    solve(r, diagonal, less, penalties, { motion }) {
      if (penalties.weights.some((weight, j) => weight !== weights[j])) {
        weights.splice(0, Infinity, ...penalties.weights);
        total = weights.reduce((sum, weight) => sum + weight);
        filter.setDiagonal(diagonal, total * others);
        holes?.setDiagonal(diagonal);
      }
      const c = misfitScratch.take();
      filter.predict(c, r, diagonal, center);
      const { lambda, onEdge } = settle(
        c,
        term.weight > 0 ? term.weight / penalties.level : search.unit * total,
        motion,
      );
      term.weight = lambda * penalties.level;
      term.residual = onEdge ? aim : Math.sqrt(passes.misfit(c, lambda)[0]);
      least = Math.min(least, term.residual);
      term.leastResidual = lambda === search.most ? least : 0;
      filter.correct(r, diagonal, less, c, lambda);
      misfitScratch.release();
    },
    startFrom: (x) =>
      setData((values) => {
        filtered(x, center);
        toData.adjoint(center, values);
      }),
    forward(x, out) {
      filtered(x, out);
      gaps?.clear(out);
    },
    adjoint(p, out) {
      const own = coefficientScratch.take();
      const coefficients = grid.lattice ? own : p;
      filter.adjoint(p, coefficients);
      back(coefficients, out);
      coefficientScratch.release();
    },
    miss(x, out) {
      filtered(x, out);
      combine(out, 1, out, -1, center);
      gaps?.clear(out);
    },
  };
  return term;
}
