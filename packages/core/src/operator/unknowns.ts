import { InputError } from "../errors.ts";
import { joinSpaces, partAccess } from "../joined-space.ts";
import { lazy } from "../lazy.ts";
import { describeSpace, lengthOf, makeSpace, sizeOf, type Space } from "../space.ts";
import { defineBuiltInOperator } from "./define.ts";
import type { LinearOp } from "./linear-op.ts";

/** For each name, the operator that takes that unknown from the joint space. */
export type Unknowns<Spaces extends Readonly<Record<string, Space>>> = {
  readonly [Name in keyof Spaces]: LinearOp<Space, Spaces[Name]>;
};

/** The space of several unknowns. Beside a real one, a complex one is stored as its real and imaginary parts. */
export function jointSpace(named: Readonly<Record<string, Space>>): Space {
  const entries = Object.entries(named ?? {});
  if (entries.length === 0 || entries.some(([, space]) => !space?.shape || !space.field)) {
    throw new InputError("unknowns: give a space for each name, as in unknowns({ u: realSpace([64, 64]) })");
  }
  const mixed = entries.some(([, { field }]) => field === "real");
  const parts = entries.map(([, space]) =>
    mixed && space.field === "complex" ? makeSpace("real", [2, ...space.shape], space.kind) : space,
  );
  return { ...joinSpaces("unknowns", parts), named: Object.freeze({ ...named }) };
}

/** The operator that takes one unknown from a joint space. */
export function unknownOf(joint: Space, name: string): LinearOp {
  const { named = {}, parts = [] } = joint;
  const [names, codomain] = [Object.keys(named), named[name]];
  const index = names.indexOf(name);
  if (index < 0) {
    const known = names.length > 0 ? `there are ${names.join(", ")}` : `${describeSpace(joint)} has no names`;
    throw new InputError(`there is no unknown "${name}"; ${known}`);
  }
  const start = parts.slice(0, index).reduce((size, part) => size + sizeOf(part.shape), 0);
  const { read, write } = partAccess(parts, index);
  const indices = lazy(() => new Int32Array(sizeOf(codomain.shape)).map((_, i) => start + i));
  return defineBuiltInOperator({
    name,
    key: `unknown ${name} in ${describeSpace(codomain)} from ${start}`,
    domain: joint,
    codomain,
    selection: codomain.field === joint.field ? indices : undefined,
    structure: lengthOf(codomain) === lengthOf(joint) ? { gramian: 1, cogramian: 1 } : { cogramian: 1 },
    prepare: () => ({ forward: read, adjoint: (part, whole) => write(part, whole.fill(0)) }),
  });
}

/**
 * Several unknowns, of any shapes and fields, as the operators that take each from one joint space. They are joined as
 * `hstack` joins its inputs.
 *
 * @example
 * const { u, s } = unknowns({ u: image, s: image });
 * const { x } = solve(minimize(term(l21(), compose(gradient(image), u)), term(l1(), s), term(fit, sum(u, s))));
 * const picture = apply(u, x);
 */
export function unknowns<Spaces extends Readonly<Record<string, Space>>>(spaces: Spaces): Unknowns<Spaces> {
  const joint = jointSpace(spaces);
  return Object.fromEntries(Object.keys(spaces).map((name) => [name, unknownOf(joint, name)])) as Unknowns<Spaces>;
}
