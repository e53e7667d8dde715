import { isEquality } from "../numerics/rounding.ts";
import type { Split } from "./derive.ts";

/**
 * Whether a term is a quadratic, or a ball with some room, whose Gramian on the unknown picture is nearly a filter.
 * An equality has no multiplier that a misfit could tell, and coefficients or joint unknowns are not a picture.
 */
export function isNearFilter({ prox, operator: { domain, factors } }: Split): boolean {
  const fits = prox.quadratic ?? (prox.ball?.center && !isEquality(prox));
  const onPicture = domain.kind === "signal" && !domain.parts;
  return !!fits && onPicture && factors.some(({ atom, adjoint }) => atom.shiftInvariant && !adjoint);
}
