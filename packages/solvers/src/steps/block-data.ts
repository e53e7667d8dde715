import {
  adjoint,
  applyUntyped,
  dot,
  lengthOf,
  lowerProduct,
  mix,
  type PlanWorkspace,
  sizeOf,
  zeros,
} from "@csalsa/core";
import { spectrumPasses, vectors } from "@csalsa/kernels";
import type { BlockTerm } from "../plan/derive.ts";
import { type DataTerm, type DiagonalFit, multiplierSearch, solveDiagonal } from "./data-term.ts";
import type { BlockData } from "./decoupling.ts";
import { cancels } from "./reduced-data.ts";

export interface BlockDataTerm {
  readonly term: DataTerm;
  /** What the decoupling reads and fills. */
  readonly reduced: BlockData;
  /** Call after each decoupling. */
  decoupled(balance: number, reached: number): void;
}

/**
 * The data term when BᴴB has blocks. The step sees it in the decoupled variables, where it is diagonal. Those change with
 * the penalties, so all else sees A = B and the centre y.
 */
export function blockDataTerm(workspace: PlanWorkspace, plan: BlockTerm): BlockDataTerm {
  const [{ heap }, { prox, operator, blocks }] = [workspace, plan];
  const { transform } = blocks.basis;
  const y = { ...zeros(operator.codomain), ...(prox.anchor && { data: prox.anchor.data }) };
  const [size, length] = [sizeOf(transform.codomain.shape), lengthOf(transform.codomain)];
  const [energy, fromCoefficients] = [dot(y.data, y.data), lowerProduct(operator, adjoint(transform))];
  const reduced: BlockData = {
    form: blocks,
    pulled: applyUntyped(adjoint(fromCoefficients), y).data,
    gains: heap.allocate(size),
    center: heap.allocate(length),
    nearest: cancels(energy, prox) ? new Float64Array(length) : undefined,
  };
  const [passes, action] = [spectrumPasses(heap, size, length > size), workspace.compile(operator)];
  const [center, { combine }] = [heap.copyOf(y.data), vectors(heap, y.data.length)];
  let fit: DiagonalFit;

  const term: DataTerm = {
    ...{ plan, center, unreachable: 0, leastResidual: 0, radius: prox.bound ?? Infinity, ...action },
    ...{ weight: prox.quadratic?.weight ?? 0, residual: NaN, refinement: 0 },
    solve: (...args) => solveDiagonal(term, fit, ...args),
    miss(x, out) {
      action.forward(x, out);
      combine(out, 1, out, -1, center);
    },
  };

  function leastMisfit(data: Float64Array): number {
    const miss = mix(1, applyUntyped(fromCoefficients, { ...transform.codomain, data }).data, -1, y.data);
    return dot(miss, miss);
  }

  return {
    term,
    reduced,
    decoupled(balance, reached) {
      const unreachable = reduced.nearest ? leastMisfit(reduced.nearest) : Math.max(0, energy - reached);
      term.leastResidual = Math.sqrt(unreachable);
      const radius = Math.sqrt(Math.max(0, term.radius ** 2 - unreachable));
      fit = { passes, reduced, radius, unreachable, search: multiplierSearch(prox, radius, balance, heap.precision) };
    },
  };
}
