import { defineProx, type Prox, requireNonNegative, TRUSTED } from "@csalsa/core";
import { magnitudesOf } from "../shared/magnitudes.ts";
import { weightedName } from "../shared/parameters.ts";

export interface HardThresholdOptions {
  /** The cost of one entry that is not zero. Default: 1. */
  readonly weight?: number;
}

/**
 * weight times the number of entries that are not zero. It is not convex, so ADMM has no guarantee with it.
 *
 * Its proximal map keeps the entries above √(2·step·weight) in size, and zeroes the others.
 */
export function hardThreshold({ weight = 1 }: HardThresholdOptions = {}): Prox {
  requireNonNegative("hardThreshold: weight", weight);
  return defineProx({
    [TRUSTED]: true,
    name: weightedName(weight, "hardThreshold"),
    convex: false,
    structure: { absolute: true },
    prepare(space) {
      const { rescale, count } = magnitudesOf(space);
      return {
        value: (x) => weight * count(x),
        prox(x, step, out) {
          const threshold = Math.sqrt(2 * step * weight);
          rescale(out, x, (magnitude) => (magnitude <= threshold ? 0 : 1));
        },
      };
    },
  });
}
