// With BᴴB = Vᴴ D V, the misfit ‖Bx − y‖² is ‖√D·Vx − u‖² + c, where u = V Bᴴy/√D and c is what B cannot reach.
import { adjoint, entriesAsArray, lengthOf, lowerProduct, PlanWorkspace, type ProxAtom, sizeOf } from "@csalsa/core";
import { type DiagonalData, type Heap, spectrumPasses, squaredDistance, vectors, withHeap } from "@csalsa/kernels";
import type { InnerTerm } from "../plan/derive.ts";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";

/** `gains` is √D and `center` is u. */
export interface ReducedData extends DiagonalData {
  /** c */
  readonly unreachable: number;
}

/** A difference of squared norms is good to this share of them. */
const CANCELLATION = 1e-13;

/** Whether ‖y‖² − ‖u‖² would be off by over a millionth of a ball's radius². */
export const cancels = (energy: number, { bound = Infinity }: ProxAtom): boolean =>
  CANCELLATION * energy > 1e-6 * bound ** 2;

/** Fills `gains` and `center` on a float64 heap, and returns c. For a ball, c is exact to a millionth of its radius². */
function reduce(
  workspace: PlanWorkspace,
  { prox, operator, form }: InnerTerm,
  { gains, center }: DiagonalData,
): number {
  const { heap } = workspace;
  const action = workspace.compile(lowerProduct(form.basis, adjoint(operator)));
  const passes = spectrumPasses(heap, gains.length, center.length > gains.length);
  const y = heap.allocate(lengthOf(operator.codomain));
  y.set((prox.ball ?? prox.quadratic)?.center?.data ?? []);
  gains.set(entriesAsArray(eigenvaluesOf(form).values, gains.length));
  action.forward(y, center);
  passes.reduce({ gains, center });
  const energy = vectors(heap, y.length).dot(y, y);
  if (!cancels(energy, prox)) {
    return Math.max(0, energy - vectors(heap, center.length).dot(center, center));
  }
  // ‖y − B B⁺y‖², without cancellation.
  const [solution, nearest] = [heap.copyOf(center), heap.allocate(y.length)];
  passes.divide(solution, { entries: gains, scale: 1, shift: 0 }, 0);
  action.adjoint(solution, nearest);
  return squaredDistance(heap, y.length)(y, nearest);
}

/** The work is done in float64 whatever the heap's precision, and leaves only its two arrays on the heap. */
export function reduceData(heap: Heap, term: InnerTerm): ReducedData {
  const { codomain } = term.form.basis;
  const data = { gains: heap.allocate(sizeOf(codomain.shape)), center: heap.allocate(lengthOf(codomain)) };
  if (heap.precision === "float64") {
    // The transform's tables are made first, so that they stay for the run.
    new PlanWorkspace(heap).compile(term.form.basis);
    return { ...data, unreachable: heap.temporarily(() => reduce(new PlanWorkspace(heap), term, data)) };
  }
  return withHeap(data.center.length, {}, (exact) => {
    const { gains, center, unreachable } = reduceData(exact, term);
    data.gains.set(gains);
    data.center.set(center);
    return { ...data, unreachable };
  });
}
