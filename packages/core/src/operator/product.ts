import { InputError } from "../errors.ts";
import { sameSpace, type Space } from "../space.ts";
import { domainOf, type Factor, flip, type LinearOp, Product } from "./linear-op.ts";

export function productOf(op: LinearOp): Product {
  if (op instanceof Product) return op;
  throw new InputError(
    `expected an operator, but got ${typeof op}; make one with defineOperator or from the catalogue`,
  );
}

export function sameFactor({ atom: a, adjoint }: Factor, { atom: b, adjoint: other }: Factor): boolean {
  if (adjoint !== other) return false;
  return a === b || (a.key !== undefined && a.key === b.key && sameSpace(a.domain, b.domain));
}

/** The c with FᴴF = cI that the factor's atom declares. */
export function declaredTightness({ atom, adjoint }: Factor): number | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(atom.structure ?? {}, adjoint ? "cogramian" : "gramian");
  // Reading the descriptor leaves a getter, which would build a large diagonal, uncalled.
  return typeof descriptor?.value === "number" ? descriptor.value : undefined;
}

const trustedTightness = (factor: Factor): number | undefined =>
  factor.atom.trusted ? declaredTightness(factor) : undefined;

/** The product of operators, outermost first, in which each FᴴF = cI has become c. */
export function multiply(ops: readonly LinearOp[], tightness = trustedTightness): Product {
  const factors: Factor[] = [];
  let scale = 1;
  for (const op of ops.map(productOf)) {
    scale *= op.scale;
    for (const factor of op.factors) {
      const outer = factors.at(-1);
      const constant = outer && sameFactor(flip(outer), factor) ? tightness(factor) : undefined;
      if (constant === undefined) {
        factors.push(factor);
      } else {
        factors.pop();
        scale *= constant;
      }
    }
  }
  return new Product(ops[ops.length - 1].domain, ops[0].codomain, factors, scale);
}

/** Cuts an operator into its first `count` factors, which take the scale, and the rest. */
export function cut(op: Product, count: number): [outer: Product, inner: Product] {
  const between: Space = count === 0 ? op.codomain : domainOf(op.factors[count - 1]);
  return [
    new Product(between, op.codomain, op.factors.slice(0, count), op.scale),
    new Product(op.domain, between, op.factors.slice(count)),
  ];
}

/** Whether all of an operator's code is the catalogue's, also within its sums and stacks. */
export function isTrusted(op: LinearOp): boolean {
  return productOf(op).factors.every(
    ({ atom }) => atom.trusted && (atom.sum ?? atom.stack ?? atom.blocks ?? []).every(isTrusted),
  );
}
