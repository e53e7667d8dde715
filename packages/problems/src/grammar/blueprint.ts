// A file names no spaces along a composition, so its operators and proxes are made when their spaces are known.
import {
  describeSpace,
  InputError,
  type LinearOp,
  makeSpace,
  planesOf,
  type Prox,
  sameShape,
  type Space,
} from "@csalsa/core";
import { requireWithinLimits } from "@csalsa/io";
import { at } from "../form/fault.ts";
import { described, type Form, map } from "../form/form.ts";

export interface OperatorBlueprint {
  from(domain: Space): LinearOp;
  /** For adjoints, and for a space that is given as what comes before an operator. */
  onto(codomain: Space): LinearOp;
}

export type ProxBlueprint = (space: Space) => Prox;

export function bounded(space: Space): Space {
  requireWithinLimits(space.shape, planesOf(space));
  return space;
}

export function requireSpace(what: string, actual: Space, expected: Space): void {
  if (actual.field === expected.field && sameShape(actual.shape, expected.shape)) return;
  throw new InputError(`${what} ${describeSpace(actual)}, but ${describeSpace(expected)} is needed here`);
}

export function domainUnknown(codomain: Space): never {
  throw new InputError(
    `cannot tell from which space this operator leads to ${describeSpace(codomain)}. ` +
      'Say so with { "withDomain": { "domain": { "shape": […] }, "operator": … } }',
  );
}

/** The entry of an operator. Each space gets one instance, so that the planner sees where a definition is shared. */
export function operatorEntry<A>(
  description: string,
  args: Form<A>,
  blueprintOf: (args: A) => OperatorBlueprint,
): Form<OperatorBlueprint> {
  return map(described(description, args), (value, path) => {
    const blueprint = blueprintOf(value);
    const made = new Map<string, LinearOp>();
    const once = (side: keyof OperatorBlueprint) =>
      at(path, (space: Space) => {
        const key = side + JSON.stringify(space);
        const op = made.get(key) ?? blueprint[side](bounded(space));
        [op.domain, op.codomain].forEach(bounded);
        made.set(key, op);
        if (side === "onto") requireSpace(`${op} gives`, op.codomain, space);
        return op;
      });
    return { from: once("from"), onto: once("onto") };
  });
}

export function proxEntry<A>(
  description: string,
  args: Form<A>,
  make: (args: A, space: Space) => Prox,
): Form<ProxBlueprint> {
  return map(described(description, args), (value, path) => at(path, (space: Space) => make(value, space)));
}

/** The spaces that a stack joins, or the slices along the first axis. */
export function partsOf(space: Space, count: number): readonly Space[] {
  if (space.parts?.length === count) return space.parts;
  if (space.shape[0] === count) return Array(count).fill(makeSpace(space.field, space.shape.slice(1), space.kind));
  throw new InputError(
    `${count} parts need a stack of ${count} or a first axis of ${count}, but get ${describeSpace(space)}`,
  );
}
