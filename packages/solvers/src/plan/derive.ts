// Chooses where to split each term, and how to solve the x-step that follows.
import {
  aliasBases,
  type BlockBasis,
  type BlockForm,
  blockGramianOf,
  componentBases,
  gramianOf,
  isScalar,
  type LinearOp,
  lower,
  multiply,
  type NormalForm,
  overOneBasis,
  ownedDiagonal,
  type ProxAtom,
  proxAtomOf,
  type ShiftedInverse,
  shiftedInverse,
} from "@csalsa/core";
import type { Problem } from "../problem/problem.ts";
import { type MissingData, missingDataOf } from "./missing-data.ts";
import { isNearFilter } from "./near-filter.ts";
import { type Splitting, splittingsOf } from "./splittings.ts";

/** A term that has a variable v = Rx and a penalty of its own. */
export interface Split extends Splitting {
  /** Its place in the problem. */
  readonly index: number;
  readonly prox: ProxAtom;
}

/** A ball or a quadratic that the x-step minimises exactly. */
export interface InnerTerm {
  readonly index: number;
  readonly prox: ProxAtom;
  readonly operator: LinearOp;
  /** The Gramian of the operator, or of its filter if data are missing. */
  readonly form: NormalForm;
  readonly missing?: MissingData;
}

/** The same, where its Gramian has blocks. */
export interface BlockTerm extends Pick<InnerTerm, "index" | "prox" | "operator"> {
  readonly blocks: BlockForm;
}

/** The same, where the step iterates. */
export type IteratedTerm = Pick<InnerTerm, "index" | "prox" | "operator">;

export type Method =
  /** Every Gramian is diagonal in one basis. `forms` are those of the splits. */
  | { readonly name: "basis"; readonly forms: readonly NormalForm[]; readonly inner?: InnerTerm }
  /** Every Gramian is a small block at each coefficient of one basis. */
  | { readonly name: "blocks"; readonly forms: readonly BlockForm[]; readonly inner?: BlockTerm }
  /** Every Gramian but that of split `hard` is `multiples[j]`·I. */
  | { readonly name: "inverse"; readonly hard: number; readonly multiples: number[]; readonly inverse: ShiftedInverse }
  /** `inner` is a term whose Gramian is nearly a filter. */
  | { readonly name: "cg"; readonly inner?: IteratedTerm };

export interface Derivation {
  readonly problem: Problem;
  readonly splits: readonly Split[];
  readonly method: Method;
}

/** More combinations than this are not tried: those with the fewest absorptions come first. */
const MOST_COMBINATIONS = 256;

function combinations(choices: readonly (readonly Split[])[]): Split[][] {
  const depth = (splits: readonly Split[]): number =>
    splits.reduce((sum, split, i) => sum + choices[i].indexOf(split), 0);
  return choices.reduce<Split[][]>(
    (partial, options) =>
      partial
        .flatMap((splits) => options.map((split) => [...splits, split]))
        .sort((a, b) => depth(a) - depth(b))
        .slice(0, MOST_COMBINATIONS),
    [[]],
  );
}

function sharedForms(splits: readonly Split[], ...more: NormalForm[]): NormalForm[] | undefined {
  const forms = splits.map(({ operator }) => gramianOf(operator));
  return forms.every((form) => form !== undefined) ? overOneBasis([...forms, ...more]) : undefined;
}

type Attempt = (splits: readonly Split[]) => Method | undefined;

/** A weighted ball of Bx is a plain one of diag(weights)·Bx. */
function unweighted(prox: ProxAtom, operator: LinearOp): Pick<InnerTerm, "prox" | "operator"> {
  if (!prox.whitened) return { prox, operator };
  const { weights, ball } = prox.whitened;
  return { prox: proxAtomOf(ball()), operator: multiply([ownedDiagonal(operator.codomain, weights), operator]) };
}

function withInnerTerm({ index, prox: given }: Split, whole: LinearOp): Attempt {
  const { prox, operator } = unweighted(given, whole);
  return (splits) => {
    const missing = missingDataOf(operator);
    const own = missing?.form ?? gramianOf(operator);
    const forms = own && sharedForms(splits, own);
    const form = forms?.pop();
    // The data must see nothing that the basis leaves out.
    if (!forms || !form || (!form.unitary && form.shift !== 0)) return undefined;
    return { name: "basis", forms, inner: { index, prox, operator: lower(operator), form, missing } };
  };
}

const inOneBasis: Attempt = (splits) => {
  const forms = sharedForms(splits);
  return forms && { name: "basis", forms };
};

const byShiftedInverse: Attempt = (splits) => {
  const forms = splits.map(({ operator }) => gramianOf(operator));
  const multiples = forms.map((form) => (form && isScalar(form) ? form.shift : NaN));
  const hard = multiples.findIndex(Number.isNaN);
  if (hard < 0 || multiples.filter(Number.isNaN).length > 1 || !multiples.some((c) => c > 0)) return undefined;
  const inverse = shiftedInverse(splits[hard].operator);
  return inverse && { name: "inverse", hard, multiples: multiples.map((c) => c || 0), inverse };
};

/** The first split of each term whose Gramian has blocks in the basis, if each has one. */
function inBlocks(
  problem: Problem,
  choices: readonly Split[][],
  basis: BlockBasis,
  kept?: Split,
): Derivation | undefined {
  const splits: Split[] = [];
  for (const options of choices.filter((_, index) => index !== kept?.index)) {
    const split = options.find(({ operator }) => blockGramianOf(operator, basis));
    if (!split) return undefined;
    splits.push(split);
  }
  const own = kept && { index: kept.index, ...unweighted(kept.prox, kept.operator) };
  const blocks = own && blockGramianOf(own.operator, basis);
  if (kept && !blocks) return undefined;
  const forms = splits.map(({ operator }) => blockGramianOf(operator, basis) as BlockForm);
  return { problem, splits, method: { name: "blocks", forms, inner: own && blocks && { ...own, blocks } } };
}

function firstOf<T>(list: readonly T[], attempt: (item: T) => Derivation | undefined): Derivation | undefined {
  for (const item of list) {
    const found = attempt(item);
    if (found) return found;
  }
  return undefined;
}

/** With `plainly`, every term is split at its whole operator, as the paper prints it. */
export function derive(problem: Problem, plainly = false): Derivation {
  const choices = problem.terms.map(({ prox: given, operator }, index) => {
    const prox = proxAtomOf(given);
    return splittingsOf(prox, operator)
      .slice(0, plainly ? 1 : undefined)
      .map((splitting): Split => ({ ...splitting, index, prox }));
  });
  const plain = choices.map(([first]) => first);
  const quadratics = plain
    .filter(({ prox }) => prox.quadratic)
    .sort((a, b) => Number(!a.prox.anchor) - Number(!b.prox.anchor));
  const candidates =
    plainly || plain.length === 1 ? [] : [...plain.filter(({ prox }) => prox.ball ?? prox.whitened), ...quadratics];
  const operators = problem.terms.map(({ operator }) => operator);
  const byRules = (attempt: Attempt, options: readonly Split[][]): Derivation | undefined =>
    firstOf(combinations(options), (splits) => {
      const method = attempt(splits);
      return method && { problem, splits, method };
    });
  const byBlocks = (bases: readonly BlockBasis[], kept: readonly (Split | undefined)[]): Derivation | undefined =>
    firstOf(kept, (inner) => firstOf(bases, (basis) => inBlocks(problem, choices, basis, inner)));
  const withOneInside = (inner: Split): Derivation | undefined =>
    byRules(withInnerTerm(inner, operators[inner.index]), choices.toSpliced(inner.index, 1));
  const withNearFilterInside = (inner: Split): Derivation | undefined =>
    isNearFilter(inner)
      ? { problem, splits: plain.toSpliced(inner.index, 1), method: { name: "cg", inner } }
      : undefined;
  const components = componentBases(problem.domain, operators);
  return (
    byBlocks(components, candidates) ??
    firstOf(candidates, withOneInside) ??
    byBlocks(components, [undefined]) ??
    byRules((splits) => inOneBasis(splits) ?? byShiftedInverse(splits), choices) ??
    byBlocks(aliasBases(problem.domain, operators), [...candidates, undefined]) ??
    firstOf(candidates, withNearFilterInside) ?? {
      problem,
      splits: plain,
      method: { name: "cg" },
    }
  );
}

export function innerTermOf({ method }: Derivation): InnerTerm | undefined {
  return method.name === "basis" ? method.inner : undefined;
}
