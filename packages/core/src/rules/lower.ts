// Rewrites an operator into the simplest product of primitive atoms. The other rules start from that product.
import { memoize } from "../lazy.ts";
import { adjoint, identity, scale } from "../operator/compose.ts";
import { ownedDiagonal } from "../operator/diagonal.ts";
import { expansionOf, substitute } from "../operator/expand.ts";
import { type Atom, type Factor, flip, type LinearOp, Product } from "../operator/linear-op.ts";
import { cut, declaredTightness, multiply, sameFactor } from "../operator/product.ts";
import type { Tensor } from "../tensor.ts";
import { addTensors, conjugated, constantTensor, multiplyTensors } from "./entries.ts";
import { declaredOperator, probe } from "./probe.ts";
import { onRealSpace } from "./spectrum.ts";

function entriesOf({ atom, adjoint }: Factor): Tensor | undefined {
  return atom.diagonal && adjoint ? conjugated(atom.diagonal) : atom.diagonal;
}

/** A rewrite of the factors at the start of a list: how many it replaces, and by what. */
type Rewrite = (factors: readonly Factor[]) => [count: number, replacement: LinearOp] | undefined;

/** diag(a) diag(b) = diag(ab) */
const mergeDiagonals: Rewrite = ([first, second]) => {
  if (!first.atom.diagonal || !second?.atom.diagonal) return undefined;
  const values = multiplyTensors(entriesOf(first) as Tensor, entriesOf(second) as Tensor);
  return [2, ownedDiagonal(first.atom.domain, values)];
};

/** Re(Uᴴ D U) on a real space is diagonal over half the spectrum. */
const filterRealSpace: Rewrite = ([realPart, inverse, filter, transform, embedding]) => {
  const fourier = transform?.atom.fourier;
  if (!fourier || transform.adjoint || !embedding?.atom.embedding || embedding.adjoint) return undefined;
  if (!filter.atom.diagonal || !sameFactor(flip(inverse), transform) || !sameFactor(flip(realPart), embedding)) {
    return undefined;
  }
  const space = embedding.atom.domain;
  return [5, declaredOperator(space, onRealSpace(fourier, space, entriesOf(filter) as Tensor))];
};

/** FᴴF is the operator that F's atom offers for it. */
const cheaperGramian: Rewrite = ([first, second]) =>
  second?.atom.normal && !second.adjoint && sameFactor(flip(first), second) ? [2, second.atom.normal()] : undefined;

function rewrite(op: Product): Product {
  for (let at = 0; at < op.factors.length; at++) {
    const rest = op.factors.slice(at);
    const found = mergeDiagonals(rest) ?? filterRealSpace(rest) ?? cheaperGramian(rest);
    if (found) return rewrite(multiply([cut(op, at)[0], found[1], cut(op, at + found[0])[1]], declaredTightness));
  }
  return op;
}

/** Reads c · Vᴴ D V off a product. */
function asDiagonal(op: Product): { basis: Product; values?: Tensor } | undefined {
  const { factors } = op;
  if (factors.length === 0) return { basis: cut(op, 0)[1] };
  const middle = (factors.length - 1) / 2;
  const mirrored = factors.every((factor, i) => i >= middle || sameFactor(flip(factor), factors[2 * middle - i]));
  const values = factors[middle] && mirrored ? entriesOf(factors[middle]) : undefined;
  return values && { basis: cut(op, middle + 1)[1], values };
}

export function sameFactors(a: readonly Factor[], b: readonly Factor[]): boolean {
  return a.length === b.length && a.every((factor, i) => sameFactor(factor, b[i]));
}

/** Σ Vᴴ Dⱼ V = Vᴴ (Σ Dⱼ) V, where a multiple of the identity counts if VᴴV = I. */
function addOverOneBasis(terms: readonly Product[]): LinearOp | undefined {
  const forms = terms.map(asDiagonal);
  if (!forms.every((form) => form !== undefined)) return undefined;
  const basis = forms.find(({ values }) => values)?.basis;
  const total = terms.reduce((sum, term) => sum + term.scale, 0);
  if (!basis) return scale(total, identity(terms[0].domain));
  const isometric = basis.factors.every((factor) => declaredTightness(factor) === 1);
  if (!forms.every((form) => (form.values ? sameFactors(form.basis.factors, basis.factors) : isometric))) {
    return undefined;
  }
  const { shape } = basis.codomain;
  const values = forms.reduce(
    (sum, form, i) => addTensors(sum, terms[i].scale, form.values ?? constantTensor(shape, 1)),
    constantTensor(shape, 0),
  );
  return multiply([adjoint(basis), ownedDiagonal(basis.codomain, values), basis]);
}

const lowerAtom = memoize((atom: Atom): LinearOp | undefined => {
  probe(atom);
  for (const part of atom.stack ?? atom.blocks ?? []) lower(part);
  if (atom.sum) return addOverOneBasis(atom.sum.map(lower));
  const declared = atom.structure?.diagonalIn;
  const expansion = declared ? declaredOperator(atom.domain, declared) : expansionOf(atom);
  return expansion && lower(expansion);
});

/** The simplest product of primitive atoms that equals `op`. Throws if a user's atom in it fails its probe. */
export const lower = memoize((op: LinearOp): Product => rewrite(substitute(op, lowerAtom, declaredTightness)));

/** The lowered product of several operators, outermost first. */
export function lowerProduct(...ops: LinearOp[]): Product {
  return rewrite(multiply(ops.map(lower), declaredTightness));
}
