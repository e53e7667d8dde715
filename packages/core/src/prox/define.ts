import type { Values } from "@csalsa/kernels";
import { InputError, requireFilled } from "../errors.ts";
import { describeSpace, sameShape, type Space } from "../space.ts";
import type { Workspace } from "../operator/workspace.ts";
import { mapMeasures, type Measure, type Prox, type ProxAction, type ProxAtom, type ProxStructure } from "./prox.ts";
import { checkedProxStructure, closedForm, completeStructure } from "./structure.ts";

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
  /** With `structure.bound`: the measure that is bounded. */
  misfit?(x: Values, space: Space): number;
}

/** Marks a definition that our tests hold to the checks, so that no run probes or guards it. */
export const TRUSTED: unique symbol = /* @__PURE__ */ Symbol("trusted");

export type ProxDefinition = {
  /** How the function prints. */
  readonly name: string;
  /** Default: true. */
  readonly convex?: boolean;
  /** True if g is the indicator of a set, so that `prox` projects onto it. Default: false. */
  readonly indicator?: boolean;
  /** What the planner may rely on. It is probed with random inputs when the function is put in a term. */
  readonly structure?: ProxStructure;
  /** @internal */
  readonly [TRUSTED]?: boolean;
} & (
  | ProxFunctions
  | {
      /** Called once per run, for a function that needs buffers or keeps a warm start. */
      prepare(space: Space, workspace: Workspace): ProxAction;
    }
);

/** Throws if the function's parameters belong to another space. */
export function requireOwnSpace({ name, space: own }: ProxAtom, space: Space): void {
  if (own && (own.field !== space.field || !sameShape(own.shape, space.shape))) {
    throw new InputError(`${name} has its data in ${describeSpace(own)} but is applied to ${describeSpace(space)}`);
  }
}

/** A user's code, with `out` zeroed for it, and with the measures that it leaves to its declared structure. */
function userAction(atom: ProxAtom, code: ProxAction, space: Space): ProxAction {
  const implied = closedForm(atom, space);
  const measure = (key: Measure): ProxAction[Measure] => code[key]?.bind(code) ?? implied?.[key];
  const misfit = atom.bound === undefined ? undefined : measure("misfit");
  if (atom.bound !== undefined && !misfit) throw new InputError(`${atom}: structure.bound needs misfit(x); give it`);
  return {
    prox: (x, step, out) => requireFilled(`${atom.name}: prox`, code.prox(x, step, out.fill(0)), out),
    value: measure("value"),
    conjugate: measure("conjugate"),
    dualNorm: measure("dualNorm"),
    misfit,
  };
}

function onSpace(functions: ProxFunctions, space: Space): ProxAction {
  return {
    prox: (x, step, out) => functions.prox(x, step, out, space),
    ...mapMeasures(functions, (measure) => (x) => measure.call(functions, x, space)),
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
  const { name, convex = true, structure = {}, [TRUSTED]: trusted = false } = definition;
  if (!("prepare" in definition) && typeof definition.prox !== "function") {
    throw new InputError(`${name}: give prox(x, step, out), or prepare(space, workspace)`);
  }
  const known = completeStructure(trusted ? structure : checkedProxStructure(name, structure, definition.indicator));
  const atom: ProxAtom = {
    ...known,
    ...{ name, convex, trusted },
    indicator: definition.indicator || known.bound !== undefined,
    toString: () => name,
    prepare(space, workspace) {
      requireOwnSpace(atom, space);
      const code = "prepare" in definition ? definition.prepare(space, workspace) : onSpace(definition, space);
      return trusted ? code : userAction(atom, code, space);
    },
  };
  return atom;
}
