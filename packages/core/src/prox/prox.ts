import type { Values } from "@csalsa/kernels";
import { InputError } from "../errors.ts";
import type { Space } from "../space.ts";
import type { Tensor } from "../tensor.ts";
import type { PlanWorkspace } from "../operator/workspace.ts";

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
}

export interface BuiltInProxAction extends ProxAction {
  /** For the indicator of a set {misfit ≤ bound}: the misfit of x. */
  misfit?(x: Values): number;
}

/** What a function is, for the planner. */
export interface ProxRoles {
  /** It is 0 on a set and ∞ elsewhere. */
  readonly indicator?: boolean;
  /** It is the indicator of {misfit ≤ bound}, a constraint that ties the result to data. */
  readonly bound?: number;
  /** With `bound`: the misfit is ‖x − center‖₂, about zero if there is no centre. */
  readonly ball?: { readonly center?: Tensor };
  /** It is ½·weight·‖x − center‖₂². */
  readonly quadratic?: { readonly center?: Tensor; readonly weight: number };
  /** It is weight·Σ‖group‖₂, where a group runs over this many first axes and over real and imaginary parts. */
  readonly groupNorm?: { readonly weight: number; readonly groupAxes: number };
  /** It is a norm or a seminorm, so its conjugate is an indicator. */
  readonly norm?: boolean;
  /** Changing the sign of an entry never changes it, so its map leaves zeros zero. */
  readonly absolute?: boolean;
  /** Its map is computed by a fixed number of inner iterations. */
  readonly approximate?: boolean;
  /** Data in its own space that it pulls x toward, for a first estimate of x. */
  readonly anchor?: Tensor;
}

export interface ProxAtom extends Prox, ProxRoles {
  /** False for a user's function, whose convexity is probed and not proved. */
  readonly trusted: boolean;
  /** The field and shape that its parameters fix, if they do. */
  readonly space?: Pick<Space, "field" | "shape">;
  /** Throws an `InputError` if the function makes no sense on the space. */
  prepare(space: Space, workspace: PlanWorkspace): BuiltInProxAction;
}

export function proxAtomOf(prox: Prox): ProxAtom {
  if (typeof prox === "object" && prox && "prepare" in prox) return prox as ProxAtom;
  const hint = typeof prox === "function" ? "call it, as in l1()" : "make one with defineProx or from the catalogue";
  throw new InputError(`expected a prox, but got ${typeof prox}; ${hint}`);
}
