import {
  describeSpace,
  identity,
  InputError,
  type LinearOp,
  makeSpace,
  Product,
  productOf,
  type Prox,
  proxAtomOf,
  requireProxFits,
  sameSpace,
  type Space,
} from "@csalsa/core";

/** One summand g(Hx) of an objective. */
export interface Term<X extends Space = Space> {
  readonly prox: Prox;
  /** H. Absent for g(x). */
  readonly operator?: LinearOp<X>;
}

/** The problem of minimising Σ gⱼ(Hⱼx) over x in `domain`. It is an immutable description. */
export interface Problem<X extends Space = Space> {
  readonly domain: X;
  readonly terms: readonly Required<Term<X>>[];
  /** Such as `minimize l1(x) + l2Ball((mask ∘ fft) x)`. */
  toString(): string;
}

/** The summand g(x). It fits a problem over any space. */
export function term(prox: Prox): Term<never>;
/** The summand g(Hx). A constraint is the term of a set's indicator, such as `l2Ball`. */
export function term<X extends Space>(prox: Prox, operator: LinearOp<X>): Term<X>;
export function term(prox: Prox, operator?: LinearOp): Term {
  if (prox instanceof Product) throw new InputError(`term: the prox comes first, as in term(l1(), ${prox})`);
  const atom = proxAtomOf(prox);
  if (operator !== undefined) requireProxFits(atom, productOf(operator).codomain);
  return { prox, operator };
}

export function describeTerm({ prox, operator }: Term): string {
  const name = String(operator ?? "identity");
  if (operator?.domain.named && name !== "identity") {
    const { factors } = productOf(operator);
    return factors.length === 1 && name.startsWith("(") ? `${prox}${name}` : `${prox}(${name})`;
  }
  return `${prox}(${name === "identity" ? "x" : name.includes(" ") ? `(${name}) x` : `${name} x`})`;
}

function domainOf(terms: readonly Term[]): Space {
  const [first, ...others] = terms.filter(({ operator }) => operator);
  const domain = first?.operator?.domain;
  if (domain) {
    const odd = others.find(({ operator }) => !sameSpace((operator as LinearOp).domain, domain));
    if (!odd) return terms.find(({ operator }) => operator?.domain.named)?.operator?.domain ?? domain;
    const [a, b] = [first, odd].map((each) => `${describeTerm(each)} takes ${describeSpace(each.operator!.domain)}`);
    throw new InputError(`minimize: every term must take the same x, but ${a} and ${b}`);
  }
  const space = terms.map(({ prox }) => proxAtomOf(prox).space).find(Boolean);
  if (space) return makeSpace(space.field, space.shape, "signal");
  throw new InputError("minimize: no term says what x is; give one an operator, such as term(prox, identity(space))");
}

/** The space of x: that of the terms with operators. */
type DomainOf<Terms extends readonly Term[]> = Terms[number] extends Term<infer X> ? Known<X> : Space;
type Known<X extends Space> = [X] extends [never] ? Space : X;

/**
 * The problem of minimising a sum of any number of terms.
 *
 * @example
 * minimize(term(l21(), gradient(image)), term(l2Ball({ center: y, radius: epsilon }), blur))
 */
export function minimize<Terms extends readonly Term[]>(...terms: Terms): Problem<DomainOf<Terms>> {
  if (terms.length === 0) throw new InputError("minimize: give at least one term");
  terms.forEach((each, i) => {
    if (!each?.prox) throw new InputError(`minimize: argument ${i + 1} is not a term; make it with term(prox, op)`);
  });
  const domain = domainOf(terms);
  const complete = terms.map(({ prox, operator = identity(domain) }) => term(prox, operator));
  const problem = { domain, terms: complete, toString: () => `minimize ${complete.map(describeTerm).join(" + ")}` };
  return problem as Problem as Problem<DomainOf<Terms>>;
}
