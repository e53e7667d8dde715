// The bases in which a Gramian may be a small block at each coefficient. Each cuts x into slices of one shape, which are
// the components of the unknowns or the phases of a subsampling, and gives every slice the same unitary transform.
import { gatherer } from "@csalsa/kernels";
import { indexMap } from "../index-map.ts";
import { memoize } from "../lazy.ts";
import { defineBuiltInOperator } from "../operator/define.ts";
import { type Atom, flip, type LinearOp, Product, single } from "../operator/linear-op.ts";
import { declaredTightness, productOf } from "../operator/product.ts";
import { blockDiagonal } from "../operator/stack.ts";
import { makeSpace, sameShape, type Shape, sizeOf, type Space } from "../space.ts";
import { gramianOf } from "./gramian.ts";
import { lower, sameFactors } from "./lower.ts";

/** A block of this order costs about as much to apply as the transforms beside it. It allows subsampling by 4 × 4. */
const LARGEST_ORDER = 16;

export interface BlockBasis {
  /** The number of slices, which is the order of the blocks. */
  readonly order: number;
  /** The transform of one slice. */
  readonly each: Product;
  /** If the slices are phases: the steps of the subsampling. */
  readonly steps?: Shape;
  /** V, from x to the coefficients of one slice after another. */
  readonly transform: Product;
}

export const sameBlockBasis = (a: BlockBasis, b: BlockBasis): boolean =>
  a.order === b.order && String(a.steps) === String(b.steps) && sameFactors(a.each.factors, b.each.factors);

/** The primitive atoms of an operator, also within its sums and stacks and behind its projections. */
const atomsOf = memoize((op: LinearOp): Atom[] =>
  lower(op).factors.flatMap(({ atom }) => {
    const inner = atom.sum ?? atom.stack ?? atom.blocks ?? (atom.projected ? [atom.projected().inner] : []);
    return [atom, ...inner.flatMap(atomsOf)];
  }),
);

/** An atom that is unitary, or else the unitary basis in which it declares its Gramian to be diagonal. */
function transformOf(atom: Atom): Product | undefined {
  const factor = { atom, adjoint: false };
  if (declaredTightness(factor) === 1 && declaredTightness(flip(factor)) === 1) return single(factor);
  const form = atom.structure ? gramianOf(single(factor)) : undefined;
  return form?.unitary && form.basis.factors.length > 0 ? form.basis : undefined;
}

const fourierOf = ({ factors }: Product) => (factors.length === 1 ? factors[0].atom.fourier : undefined);

/** The transforms that the operators name. A Fourier transform is taken on the field of x. */
function transformsOf({ field }: Space, ops: readonly LinearOp[]): Product[] {
  return ops.flatMap(atomsOf).flatMap((atom) => {
    const transform = transformOf(atom);
    const fourier = transform && fourierOf(transform);
    if (fourier) return [productOf(fourier.on(makeSpace(field, transform.domain.shape, "signal"), fourier.axes))];
    return transform?.domain.field === field ? [transform] : [];
  });
}

const stackOf = (order: number, { field, shape, kind }: Space): Space => makeSpace(field, [order, ...shape], kind);

/** I ⊗ V, which reads x as a stack whatever its shape. */
function onSlices(domain: Space, order: number, each: Product): Product {
  if (each.factors.length === 0) return new Product(domain, stackOf(order, each.codomain), []);
  const fourier = fourierOf(each);
  const axes = fourier?.axes.map((axis) => axis + 1) ?? [];
  const all = fourier?.on(stackOf(order, each.domain), axes) ?? blockDiagonal(...Array<Product>(order).fill(each));
  return new Product(domain, all.codomain, productOf(all).factors);
}

/** The permutation that lists each slice of shape `fine` phase by phase. */
function polyphase(domain: Space, fine: Shape, steps: Shape): LinearOp {
  const [size, coarse] = [sizeOf(domain.shape), fine.map((length, axis) => length / steps[axis])];
  const shape = [size / sizeOf(fine), ...fine];
  function indices(): Int32Array {
    const first = indexMap(coarse, fine, (axis, i) => i * steps[axis]);
    const phases = indexMap([shape[0], ...steps], shape, (_, i) => i);
    return new Int32Array(size).map((_, i) => phases[Math.floor(i / first.length)] + first[i % first.length]);
  }
  return defineBuiltInOperator({
    ...{ name: "polyphase", domain, codomain: domain, structure: { gramian: 1, cogramian: 1 } },
    prepare: ({ heap }) => gatherer(heap, indices(), size, true),
  });
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
const sizesOf = ({ parts, shape }: Space): number[] => parts?.flatMap(sizesOf) ?? [sizeOf(shape)];

function distinct(bases: readonly BlockBasis[]): BlockBasis[] {
  return bases.filter((basis, i) => bases.findIndex((other) => sameBlockBasis(basis, other)) === i);
}

/** The number of slices of this space in x, or NaN if that is no order of a block. */
function orderOf(domain: Space, slice: Space): number {
  const order = sizeOf(domain.shape) / sizeOf(slice.shape);
  return Number.isInteger(order) && order > 1 && order <= LARGEST_ORDER ? order : NaN;
}

/** If x joins several unknowns: the bases that couple their components. The identity comes first. */
export function componentBases(domain: Space, ops: readonly LinearOp[]): BlockBasis[] {
  const joint = [domain, ...ops.map((op) => op.domain)].find(({ parts }) => parts);
  if (!joint) return [];
  const flat = makeSpace(domain.field, [sizesOf(joint).reduce(gcd)], "signal");
  return distinct(
    [new Product(flat, flat, []), ...transformsOf(domain, ops)].flatMap((each) => {
      const order = orderOf(domain, each.domain);
      return order ? [{ order, each, transform: onSlices(domain, order, each) }] : [];
    }),
  );
}

/** If an operator subsamples: the bases that couple the aliases of a frequency, as the phases on the coarse grid. */
export function aliasBases(domain: Space, ops: readonly LinearOp[]): BlockBasis[] {
  const decimations = ops.flatMap(atomsOf).filter((atom) => atom.decimation);
  const bases = decimations.flatMap(({ decimation, domain: fine, codomain }) =>
    transformsOf(domain, ops).flatMap((whole) => {
      const [fourier, order, steps] = [fourierOf(whole), orderOf(domain, codomain), decimation as Shape];
      const fits = sameShape(whole.domain.shape, fine.shape) && order % sizeOf(steps) === 0;
      if (!fourier || !fits) return [];
      const each = productOf(fourier.on(makeSpace(domain.field, codomain.shape, "signal"), fourier.axes));
      const { codomain: stack, factors } = onSlices(domain, order, each);
      const permutation = productOf(polyphase(domain, fine.shape, steps)).factors;
      return [{ order, each, steps, transform: new Product(domain, stack, [...factors, ...permutation]) }];
    }),
  );
  return distinct(bases);
}
