import type { ProxAtom } from "@csalsa/core";
import { dataSize } from "../numerics/rounding.ts";
import type { Split } from "./derive.ts";

/** A ball of this share of its data, or less, is better split. At 2·10⁻⁴ CT takes an eighth of the projections; at 10⁻⁵ it stalls. */
const TIGHT = 1e-4;

export const isTight = (prox: ProxAtom): boolean => !!prox.ball?.center && (prox.bound ?? 0) <= TIGHT * dataSize(prox);

/** Whether a term is a quadratic, or a ball with some room, whose Gramian on the unknown picture is nearly a filter. */
export function isNearFilter({ prox, operator: { domain, factors } }: Split): boolean {
  const isFilter = factors.some(({ atom, adjoint }) => atom.shiftInvariant && !adjoint);
  if (!isFilter || domain.kind !== "signal" || domain.parts) return false;
  return prox.quadratic ? !!prox.quadratic.center : !!prox.ball?.center && !isTight(prox);
}
