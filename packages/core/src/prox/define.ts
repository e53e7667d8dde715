import type { Values } from "@csalsa/kernels";
import { InputError, requireFilled } from "../errors.ts";
import { describeSpace, sameShape, type Space } from "../space.ts";
import type { Workspace } from "../operator/workspace.ts";
import type { Prox, ProxAction, ProxAtom } from "./prox.ts";

/** The members of {@link ProxAction}, each with the space as a last argument. */
export interface ProxFunctions {
  /** Fills `out` with argmin_v step·g(v) + ½‖v − x‖², and leaves x as it is. */
  prox(x: Values, step: number, out: Values, space: Space): void;
  /** g(x), which may be infinite. Leave it out if there is no formula. */
  value?(x: Values, space: Space): number;
  /** The convex conjugate g*(p). It lets tests check Moreau's identity. */
  conjugate?(p: Values, space: Space): number;
  /** If g is a norm, the dual norm of p. It lets the solver prove a lower bound. */
  dualNorm?(p: Values, space: Space): number;
}

export type ProxDefinition = {
  /** How the function prints. */
  readonly name: string;
  /** Default: true. */
  readonly convex?: boolean;
  /** True if g is the indicator of a set, so that `prox` projects onto it. Default: false. */
  readonly indicator?: boolean;
} & (
  | ProxFunctions
  | {
      /** Called once per run, for a function that needs buffers or keeps a warm start. */
      prepare(space: Space, workspace: Workspace): ProxAction;
    }
);

/** A function of the catalogue: the same as a user's, but it may state roles, and our tests vouch for it. */
export function defineBuiltInProx(
  definition: Omit<ProxAtom, "convex" | "trusted" | "toString"> & { convex?: boolean; trusted?: boolean },
): Prox {
  const { name, convex = true, trusted = true, space: own } = definition;
  const atom: ProxAtom = {
    ...definition,
    convex,
    trusted,
    toString: () => name,
    prepare(space, workspace) {
      requireProxFits(atom, space);
      return definition.prepare(space, workspace);
    },
    space: own && { field: own.field, shape: own.shape },
  };
  return atom;
}

/** Throws if the function's parameters belong to another space. */
export function requireProxFits({ name, space: own }: ProxAtom, space: Space): void {
  if (own && (own.field !== space.field || !sameShape(own.shape, space.shape))) {
    throw new InputError(`${name} has its data in ${describeSpace(own)} but is applied to ${describeSpace(space)}`);
  }
}

function onSpace(functions: ProxFunctions, space: Space): ProxAction {
  const { value, conjugate, dualNorm } = functions;
  return {
    prox: (x, step, out) => functions.prox(x, step, out, space),
    value: value && ((x) => value.call(functions, x, space)),
    conjugate: conjugate && ((p) => conjugate.call(functions, p, space)),
    dualNorm: dualNorm && ((p) => dualNorm.call(functions, p, space)),
  };
}

/**
 * A function from its proximal map over typed arrays.
 * Arrays are row-major; complex ones hold all real parts, then all imaginary parts.
 *
 * @example
 * const positivePart = defineProx({
 *   name: "positivePart",
 *   value: (x) => x.reduce((sum, value) => sum + Math.max(value, 0), 0),
 *   prox: (x, step, out) => x.forEach((value, i) => (out[i] = value > step ? value - step : Math.min(value, 0))),
 * });
 */
export function defineProx(definition: ProxDefinition): Prox {
  const { name, convex, indicator } = definition;
  if (!("prepare" in definition) && typeof definition.prox !== "function") {
    throw new InputError(`${name}: give prox(x, step, out), or prepare(space, workspace)`);
  }
  return defineBuiltInProx({
    name,
    convex,
    indicator,
    trusted: false,
    prepare(space, workspace) {
      const action = "prepare" in definition ? definition.prepare(space, workspace) : onSpace(definition, space);
      return {
        prox: (x, step, out) => requireFilled(`${name}: prox`, action.prox(x, step, out.fill(0)), out),
        value: action.value?.bind(action),
        conjugate: action.conjugate?.bind(action),
        dualNorm: action.dualNorm?.bind(action),
      };
    },
  });
}
