import { memoize } from "../lazy.ts";
import { adjoint } from "./compose.ts";
import { type Atom, type Factor, type LinearOp, Product, single } from "./linear-op.ts";
import { multiply, productOf } from "./product.ts";

/** Replaces each factor by the operator that `replace` gives for its atom, and cancels adjacent inverses. */
export function substitute(
  op: LinearOp,
  replace: (atom: Atom) => LinearOp | undefined,
  tightness?: (factor: Factor) => number | undefined,
): Product {
  const { factors, scale, domain, codomain } = productOf(op);
  const pieces = factors.map((factor) => {
    const replacement = replace(factor.atom);
    if (!replacement) return single(factor);
    return factor.adjoint ? adjoint(replacement) : replacement;
  });
  return multiply([new Product(codomain, codomain, [], scale), ...pieces, new Product(domain, domain, [])], tightness);
}

/** An atom's expansion, built once. */
export const expansionOf = memoize((atom: Atom): LinearOp | undefined => atom.expansion?.());

/** The same operator in atoms that can all be run. */
export function expand(op: LinearOp): Product {
  return substitute(op, (atom) => (atom.prepare ? undefined : expand(expansionOf(atom) as LinearOp)));
}

/** The factors that run, also within sums and stacks. */
export function primitivesOf(op: LinearOp): Factor[] {
  return expand(op).factors.flatMap((factor) => {
    const parts = factor.atom.sum ?? factor.atom.stack ?? factor.atom.blocks;
    return parts?.flatMap((part) => primitivesOf(factor.adjoint ? adjoint(part) : part)) ?? [factor];
  });
}
