// Recognises B = M Uᴴ diag(h) V: a selection M of the result of a filter, where U is unitary.
import { adjoint, cut, gramianOf, isScalar, type LinearOp, lower, lowerProduct, memoize } from "@csalsa/core";
import { type NormalForm, Product, sizeOf, type Tensor } from "@csalsa/core";

export interface MissingData {
  /** M */
  readonly selection: Product;
  /** U */
  readonly dataBasis: Product;
  /** The filter's Gramian Vᴴ |h|² V. */
  readonly form: NormalForm;
  /** h is `scale` times these, or times their conjugates. */
  readonly gains: Tensor;
  readonly scale: number;
  readonly conjugate: boolean;
}

function isUnitary(op: LinearOp): boolean {
  const forms = [op, adjoint(op)].map(gramianOf);
  return forms.every((form) => form && isScalar(form) && form.shift === 1);
}

const unscaled = ({ domain, codomain, factors }: Product): Product => new Product(domain, codomain, factors);

/** The parts of B, if it has this form and M leaves something out. */
export const missingDataOf = memoize((op: LinearOp): MissingData | undefined => {
  const whole = lower(op);
  const count = whole.factors.findIndex((factor) => factor.adjoint || !factor.atom.selection);
  if (count < 1) return undefined;
  const [selection, rest] = cut(whole, count);
  if (sizeOf(selection.domain.shape) === sizeOf(selection.codomain.shape)) return undefined;
  const filter = new Product(rest.domain, rest.codomain, rest.factors, whole.scale);
  const form = gramianOf(filter);
  if (!form || typeof form.entries === "number") return undefined;
  const { factors, scale } = lowerProduct(filter, adjoint(form.basis));
  const last = factors.at(-1);
  if (!last?.atom.diagonal || factors.length < 2) return undefined;
  const dataBasis = lower(adjoint(new Product(last.atom.codomain, filter.codomain, factors.slice(0, -1))));
  if (!isUnitary(dataBasis)) return undefined;
  return { selection: unscaled(selection), dataBasis, form, gains: last.atom.diagonal, scale, conjugate: last.adjoint };
});
