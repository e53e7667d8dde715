import { InputError, requireFilled, requirePositive } from "../errors.ts";
import { describeSpace, sameShape, sameSpace, type Space } from "../space.ts";
import { copyOfTensor } from "../tensor.ts";
import type { Workspace } from "./workspace.ts";
import { type Action, type Atom, type LinearOp, single, type Structure } from "./linear-op.ts";

export type OperatorDefinition<Domain extends Space, Codomain extends Space> = {
  /** How the operator prints. */
  readonly name: string;
  readonly domain: Domain;
  readonly codomain: Codomain;
  /** What the rules may use to derive exact steps. It is probed with random vectors before any plan relies on it. */
  readonly structure?: Structure;
} & (
  | Action
  | {
      /** Called once per run, for an operator that needs buffers or other operators. */
      prepare(workspace: Workspace): Action;
    }
);

/** An operator of the catalogue: the same as a user's, but its structure is held to dense matrices by our tests. */
export function defineBuiltInOperator<Domain extends Space, Codomain extends Space>(
  atom: Omit<Atom, "trusted"> & { domain: Domain; codomain: Codomain; trusted?: boolean },
): LinearOp<Domain, Codomain> {
  return single({ atom: { trusted: true, ...atom }, adjoint: false }) as LinearOp as LinearOp<Domain, Codomain>;
}

/** A checked copy, so that what was probed cannot change afterwards. */
function checkedStructure(name: string, domain: Space, codomain: Space, structure: Structure): Structure {
  const copy = { ...structure };
  const sides = { gramian: domain, cogramian: codomain, diagonalIn: domain };
  for (const [key, claim] of Object.entries(structure) as [keyof Structure, Structure["gramian"]][]) {
    const label = `${name}: structure.${key}`;
    if (!(key in sides)) throw new InputError(`${label} is unknown; declare ${Object.keys(sides).join(", ")}`);
    if (claim === undefined) continue;
    if (typeof claim === "number" && key !== "diagonalIn") {
      requirePositive(label, claim);
      continue;
    }
    if (typeof claim !== "object" || !claim) {
      const forms = key === "diagonalIn" ? "{ basis, values }" : "a number or { basis, values }";
      throw new InputError(`${label} must be ${forms}, but is ${claim}`);
    }
    const { basis } = claim;
    const values = copyOfTensor(`${label}.values`, claim.values);
    copy[key] = { basis, values };
    if (basis && !sameSpace(basis.domain, sides[key])) {
      throw new InputError(
        `${label} needs a basis on ${describeSpace(sides[key])}, not ${describeSpace(basis.domain)}`,
      );
    }
    const expected = {
      ...(basis?.codomain ?? sides[key]),
      ...(key === "diagonalIn" ? {} : { field: "real" as const }),
    };
    if (!sameShape(values.shape, expected.shape) || (values.field === "complex" && expected.field === "real")) {
      throw new InputError(`${label} needs values in ${describeSpace(expected)}, not ${describeSpace(values)}`);
    }
  }
  if (structure.diagonalIn && !sameSpace(domain, codomain)) {
    throw new InputError(`${name}: structure.diagonalIn needs the domain and the codomain to be the same space`);
  }
  return copy;
}

/**
 * An operator from two functions over typed arrays. `out` arrives zeroed, and the input must be left as it is.
 * Arrays are row-major; complex ones hold all real parts, then all imaginary parts.
 *
 * @example
 * const reverse = defineOperator({
 *   name: "reverse",
 *   domain: line,
 *   codomain: line,
 *   forward: (x, out) => x.forEach((value, i) => (out[x.length - 1 - i] = value)),
 *   adjoint: (y, out) => y.forEach((value, i) => (out[y.length - 1 - i] = value)),
 *   structure: { gramian: 1, cogramian: 1 },
 * });
 */
export function defineOperator<Domain extends Space, Codomain extends Space>(
  definition: OperatorDefinition<Domain, Codomain>,
): LinearOp<Domain, Codomain> {
  const { name, domain, codomain, structure = {} } = definition;
  if (!domain?.shape || !codomain?.shape) {
    throw new InputError(`${name}: give a domain and a codomain, made by realSpace or complexSpace`);
  }
  if (!("prepare" in definition) && [definition.forward, definition.adjoint].some((f) => typeof f !== "function")) {
    throw new InputError(`${name}: give both forward(x, out) and adjoint(y, out), or prepare(workspace)`);
  }
  return defineBuiltInOperator({
    name,
    domain,
    codomain,
    structure: checkedStructure(name, domain, codomain, structure),
    trusted: false,
    prepare(workspace) {
      const action = "prepare" in definition ? definition.prepare(workspace) : definition;
      return {
        forward: (x, out) => requireFilled(`${name}: forward`, action.forward(x, out.fill(0)), out),
        adjoint: (y, out) => requireFilled(`${name}: adjoint`, action.adjoint(y, out.fill(0)), out),
      };
    },
  });
}
