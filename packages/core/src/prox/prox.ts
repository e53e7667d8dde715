import type { Values } from "@csalsa/kernels";
import { InputError } from "../errors.ts";
import type { Space } from "../space.ts";
import type { Tensor } from "../tensor.ts";
import type { Workspace } from "../operator/workspace.ts";

/** A function g, known by its proximal map argmin_v step·g(v) + ½‖v − x‖². It is an immutable description. */
export interface Prox {
  readonly name: string;
  /** False for maps such as hard thresholding and denoisers, with which ADMM has no guarantee. */
  readonly convex: boolean;
  toString(): string;
}

/** A function as code, on one space. Inputs are left as they are, and never overlap `out`. */
export interface ProxAction {
  /** Fills `out` with argmin_v step·g(v) + ½‖v − x‖². */
  prox(x: Values, step: number, out: Values): void;
  /** g(x), which may be infinite. Leave it out if there is no formula, as for a denoiser. */
  value?(x: Values): number;
  /** The convex conjugate g*(p). It lets tests check Moreau's identity. */
  conjugate?(p: Values): number;
  /** If g is a norm, the dual norm of p. It lets the solver prove a lower bound. */
  dualNorm?(p: Values): number;
  /** With `structure.bound`: the measure that is bounded. */
  misfit?(x: Values): number;
}

export type BuiltInProxAction = ProxAction;

export const MEASURES = ["value", "conjugate", "dualNorm", "misfit"] as const;
export type Measure = (typeof MEASURES)[number];

/** Makes a new measure of each one that `code` has. */
export function mapMeasures<From, To>(
  code: { readonly [Key in Measure]?: From },
  change: (measure: From) => To,
): { readonly [Key in Measure]?: To } {
  return Object.fromEntries(MEASURES.map((key) => [key, code[key] && change(code[key])]));
}

/** What is known about a function g. */
export interface ProxStructure {
  /** g is the indicator of ‖x − center‖₂ ≤ radius. The default centre is zero. */
  readonly ball?: { readonly center?: Tensor; readonly radius: number };
  /** @internal g(x) is `ball` of weights·x, entry by entry. */
  readonly whitened?: { readonly weights: Tensor; readonly ball: () => Prox };
  /** g is ½·weight·‖x − center‖₂². */
  readonly quadratic?: { readonly center?: Tensor; readonly weight: number };
  /** g is weight·Σ‖group‖₂, where a group runs over this many first axes and over real and imaginary parts. */
  readonly groupNorm?: { readonly weight: number; readonly groupAxes: number };
  /** g is the indicator of misfit(x) ≤ bound, a constraint that ties the result to data. */
  readonly bound?: number;
  /** For a data term: the data, at which g is least. The first estimate of x is made from them. */
  readonly anchor?: Tensor;
  /** g is a norm or a seminorm, so its conjugate is an indicator. */
  readonly norm?: boolean;
  /** Changing the sign of an entry never changes g, so its map leaves zeros zero. */
  readonly absolute?: boolean;
  /** The map is computed by a fixed number of inner iterations. */
  readonly approximate?: boolean;
  /** The field and shape that the parameters of g fix, if they do. */
  readonly space?: Pick<Space, "field" | "shape">;
}

/** A function with its declared structure and all that follows from it. */
export interface ProxAtom extends Prox, ProxStructure {
  /** It is 0 on a set and ∞ elsewhere. */
  readonly indicator?: boolean;
  /** False for a user's function, whose convexity and structure are probed and not proved. */
  readonly trusted: boolean;
  /** Throws an `InputError` if the function makes no sense on the space. */
  prepare(space: Space, workspace: Workspace): ProxAction;
}

export function proxAtomOf(prox: Prox): ProxAtom {
  if (typeof prox === "object" && prox && "prepare" in prox) return prox as ProxAtom;
  const hint = typeof prox === "function" ? "call it, as in l1()" : "make one with defineProx or from the catalogue";
  throw new InputError(`expected a prox, but got ${typeof prox}; ${hint}`);
}
