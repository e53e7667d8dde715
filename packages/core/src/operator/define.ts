import { InputError, requireFilled, requireKnown, requirePositive } from "../errors.ts";
import { describeSpace, sameShape, sameSpace, sizeOf, type Space } from "../space.ts";
import { copyOfTensor } from "../tensor.ts";
import { productOf } from "./product.ts";
import type { Workspace } from "./workspace.ts";
import { type Action, type Atom, type Diagonalization, type LinearOp, single, type Structure } from "./linear-op.ts";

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

/**
 * An operator from its atom. Unlike a definition, an atom may state what no probe can check, such as a key that makes
 * it equal to other atoms, so our tests hold it to dense matrices.
 */
export function defineBuiltInOperator<Domain extends Space, Codomain extends Space>(
  atom: Omit<Atom, "trusted"> & { domain: Domain; codomain: Codomain; trusted?: boolean },
): LinearOp<Domain, Codomain> {
  return single({ atom: { trusted: true, ...atom }, adjoint: false }) as LinearOp as LinearOp<Domain, Codomain>;
}

/** A checked copy of Vᴴ diag(values) V on `space`. The values of a Gramian are `real`. */
function checkedDiagonalization(label: string, claim: Diagonalization, space: Space, real: boolean): Diagonalization {
  if (typeof claim !== "object" || !claim) {
    throw new InputError(`${label} must be ${real ? "a number or " : ""}{ basis, values }, but is ${claim}`);
  }
  const { basis } = claim;
  const values = copyOfTensor(`${label}.values`, claim.values);
  if (basis && !sameSpace(basis.domain, space)) {
    throw new InputError(`${label} needs a basis on ${describeSpace(space)}, not ${describeSpace(basis.domain)}`);
  }
  const expected: Space = { ...(basis?.codomain ?? space), ...(real ? { field: "real" } : {}) };
  if (!sameShape(values.shape, expected.shape) || (values.field === "complex" && expected.field === "real")) {
    throw new InputError(`${label} needs values in ${describeSpace(expected)}, not ${describeSpace(values)}`);
  }
  return { basis, values };
}

function checkedSelection(label: string, given: ArrayLike<number>, domain: Space, codomain: Space): Int32Array {
  const [taken, count] = [new Uint8Array(sizeOf(domain.shape)), sizeOf(codomain.shape)];
  if (domain.field !== codomain.field) throw new InputError(`${label} needs one field in the domain and the codomain`);
  if (given.length !== count) throw new InputError(`${label} needs ${count} indices, but has ${given.length}`);
  return Int32Array.from(given, (index, i) => {
    if (Number.isInteger(index) && taken[index]++ === 0) return index;
    throw new InputError(`${label}[${i}] must be from 0 to ${taken.length - 1} and not repeat, but is ${index}`);
  });
}

/** The declarations as an atom holds them. They are checked copies, so that what was probed cannot change afterwards. */
function declarations(label: string, domain: Space, codomain: Space, structure: Structure): Partial<Atom> {
  requireKnown(label, structure, ["gramian", "cogramian", "diagonalIn", "selection", "equals"]);
  const { diagonalIn, selection, equals } = structure;
  if (diagonalIn && !sameSpace(domain, codomain)) {
    throw new InputError(`${label}.diagonalIn needs the domain and the codomain to be the same space`);
  }
  if (equals && !(sameSpace(productOf(equals).domain, domain) && sameSpace(equals.codomain, codomain))) {
    throw new InputError(
      `${label}.equals must map ${describeSpace(domain)} to ${describeSpace(codomain)}; ${equals} does not`,
    );
  }
  const indices = selection && checkedSelection(`${label}.selection`, selection, domain, codomain);
  const gramian = (key: "gramian" | "cogramian", space: Space): Structure["gramian"] => {
    const claim = structure[key];
    if (claim === undefined) return indices?.length === sizeOf(space.shape) ? 1 : undefined;
    if (typeof claim !== "number") return checkedDiagonalization(`${label}.${key}`, claim, space, true);
    requirePositive(`${label}.${key}`, claim);
    return claim;
  };
  return {
    selection: indices && (() => indices),
    expansion: equals && (() => equals),
    structure: {
      ...{ gramian: gramian("gramian", domain), cogramian: gramian("cogramian", codomain), equals },
      diagonalIn:
        diagonalIn === undefined ? undefined : checkedDiagonalization(`${label}.diagonalIn`, diagonalIn, domain, false),
    },
  };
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
    ...declarations(`${name}: structure`, domain, codomain, structure),
    ...{ name, domain, codomain, trusted: false },
    prepare(workspace) {
      const action = "prepare" in definition ? definition.prepare(workspace) : definition;
      return {
        forward: (x, out) => requireFilled(`${name}: forward`, action.forward(x, out.fill(0)), out),
        adjoint: (y, out) => requireFilled(`${name}: adjoint`, action.adjoint(y, out.fill(0)), out),
      };
    },
  });
}
