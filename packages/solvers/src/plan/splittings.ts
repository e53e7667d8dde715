// The places at which a term g(M R x) can be split into v = Rx and g(Mv).
import {
  adjoint,
  applyUntyped,
  cut,
  defineBuiltInOperator,
  type Factor,
  hstack,
  lazy,
  lengthOf,
  type LinearOp,
  lower,
  memoize,
  multiply,
  Product,
  productOf,
  type ProxAtom,
  rowConstant,
  scale,
  single,
  sizeOf,
  type Space,
  sum,
  vstack,
} from "@csalsa/core";
import { gatherer } from "@csalsa/kernels";

export interface Splitting {
  /** R */
  readonly operator: Product;
  /** M, with M Mᴴ = constant·I. Absent if the whole operator is R. */
  readonly outer?: { readonly operator: LinearOp; readonly constant: number };
  /** M is the projection that the outermost atom offers. */
  readonly projection?: () => LinearOp;
}

const isUnitary = (factor: Factor): boolean => rowConstant(adjoint(single(factor))) !== undefined;

/** Cuts after each outer factor that changes the Gramian, for as long as the part cut off has M Mᴴ = cI. */
function peeled(whole: Product): Splitting[] {
  const found: Splitting[] = [];
  for (const [i, factor] of whole.factors.entries()) {
    const [outer, operator] = cut(whole, i + 1);
    const constant = rowConstant(outer);
    if (constant === undefined) break;
    if (!isUnitary(factor)) found.push({ operator, outer: { operator: outer, constant } });
  }
  return found;
}

function projected(whole: Product): Splitting[] {
  const [first] = whole.factors;
  const parts = first && !first.adjoint ? first.atom.projected?.() : undefined;
  if (!parts) return [];
  const factor = new Product(whole.codomain, whole.codomain, [], whole.scale);
  return [{ operator: multiply([factor, parts.inner, cut(whole, 1)[1]]), projection: () => parts.projection }];
}

/** The summands of a sum or of a horizontal stack, and the same operator with others in their place. */
function summandsOf({ atom, adjoint: flipped }: Factor): [Product[], typeof hstack] | undefined {
  if (atom.sum && !flipped) return [atom.sum.map(lower), sum];
  return atom.stack && flipped ? [atom.stack.map((part) => lower(adjoint(part))), hstack] : undefined;
}

/** [P, I − P] for a P that zeroes some entries: it takes each entry from one of two stacked arrays. */
function eitherOf(stacked: Space, projection: LinearOp): LinearOp {
  const { domain, codomain } = projection;
  const size = sizeOf(domain.shape);
  const selection = lazy(() => {
    const kept = applyUntyped(projection, { ...domain, data: new Float64Array(lengthOf(domain)).fill(1) }).data;
    return new Int32Array(size).map((_, i) => (kept[i] === 0 ? size + i : i));
  });
  return defineBuiltInOperator({
    ...{ name: "[P, I − P]", domain: stacked, codomain, selection, structure: { cogramian: 1 } },
    prepare: ({ heap }) => gatherer(heap, selection(), 2 * size, true),
  });
}

/** P A + C = [P, I − P] [A + C; C], where P is the projection that one summand offers. The first factor has M Mᴴ = I. */
function projectedSummand(whole: Product): Splitting[] {
  const [parts = [], join = hstack] = (whole.factors[0] && summandsOf(whole.factors[0])) ?? [];
  const joined = ([first, ...others]: LinearOp[]): LinearOp =>
    scale(whole.scale, multiply([join(first, ...others), cut(whole, 1)[1]]));
  return parts.flatMap((part, i) =>
    projected(part).map(({ operator, projection }) => {
      // A sum can do without the summand, but a stack must keep its domain.
      const others = join === sum ? parts.toSpliced(i, 1) : parts.with(i, productOf(scale(0, operator)));
      const stacked = lower(vstack(joined(parts.with(i, operator)), joined(others)));
      return { operator: stacked, outer: { operator: eitherOf(stacked.codomain, projection!()), constant: 1 } };
    }),
  );
}

const choicesOf = memoize((op: LinearOp) => {
  const whole = lower(op);
  return {
    plain: { operator: whole },
    peeled: peeled(whole),
    projected: projected(whole),
    summand: op.domain.parts ? projectedSummand(whole) : [],
  };
});

/** The splittings of a term, the plain one first. */
export function splittingsOf(prox: ProxAtom, op: LinearOp): Splitting[] {
  const choices = choicesOf(op);
  return [choices.plain, ...choices.peeled, ...(prox.absolute ? choices.projected : []), ...choices.summand];
}
