import {
  defineProx,
  describeSpace,
  InputError,
  lengthOf,
  type Prox,
  type ProxStructure,
  sizeOf,
  type Space,
  TRUSTED,
  type Values,
} from "@csalsa/core";
import { type Groups, groups, type Heap } from "@csalsa/kernels";
import { weightedName } from "./parameters.ts";
import { indicate } from "./rounding.ts";

export interface NormOptions {
  /** Default: 1. */
  readonly weight?: number;
}

/** A norm ‖·‖ of weight one. */
export interface UnitNorm {
  /** out = argmin_v threshold·‖v‖ + ½‖v − x‖² */
  shrink(out: Values, x: Values, threshold: number): void;
  norm(x: Values): number;
  dualNorm(p: Values): number;
}

/** weight·‖·‖, whose conjugate is the indicator of the dual norm's ball. */
export function weightedNorm(
  name: string,
  weight: number,
  structure: ProxStructure,
  prepareUnit: (space: Space, heap: Heap) => UnitNorm,
): Prox {
  return defineProx({
    [TRUSTED]: true,
    name: weightedName(weight, name),
    structure: { ...structure, norm: true },
    prepare(space, { heap }) {
      const { shrink, norm, dualNorm } = prepareUnit(space, heap);
      return {
        prox: (x, step, out) => shrink(out, x, step * weight),
        value: (x) => weight * norm(x),
        conjugate: (p) => indicate(heap.precision, dualNorm(p), weight),
        dualNorm(p) {
          const size = dualNorm(p);
          return size === 0 ? 0 : size / weight;
        },
      };
    },
  });
}

/** The groups that run over the first `groupAxes` axes, and over real and imaginary parts. */
export function groupsOf(heap: Heap, space: Space, groupAxes = 0, weights?: Values): Groups {
  if (groupAxes > space.shape.length) {
    throw new InputError(`groupAxes must be at most the rank of ${describeSpace(space)}, but is ${groupAxes}`);
  }
  const count = sizeOf(space.shape.slice(groupAxes));
  return groups(heap, lengthOf(space) / count, count, weights);
}

export function sumOfGroups({ shrink, sum, maximum }: Groups): UnitNorm {
  return { shrink, norm: sum, dualNorm: maximum };
}
