import type { Matches, Values } from "@csalsa/kernels";
import type { Space } from "../space.ts";
import type { Tensor } from "../tensor.ts";
import type { PlanWorkspace } from "./workspace.ts";

/** A linear map between two spaces, with its adjoint. It is an immutable description: `apply` and `solve` run it. */
export interface LinearOp<Domain extends Space = Space, Codomain extends Space = Space> {
  readonly domain: Domain;
  readonly codomain: Codomain;
  /** The expression, such as `mask ∘ fft ∘ haarSynthesis`. */
  toString(): string;
}

/** Fills `out` and leaves `input` as it is. The two never overlap. */
export type Pass = (input: Values, out: Values) => void;

/** An operator and its adjoint as code. */
export interface Action {
  readonly forward: Pass;
  readonly adjoint: Pass;
}

/** An action that may know how to do with less memory. */
export interface BuiltInAction extends Action {
  /** One array may be both the input and `out`, in either direction. */
  readonly inPlace?: boolean;
  /** The same passes for an input that may be overwritten. */
  readonly consuming?: Action;
}

/** The matrix Vᴴ diag(values) V, with V the `basis`, or the identity if there is none. */
export interface Diagonalization {
  readonly basis?: LinearOp;
  /** An array of the shape of the basis's codomain. */
  readonly values: Tensor;
}

/** What is known about an operator A. */
export interface Structure {
  /** AᴴA. A number c says that AᴴA = cI: A is tight, as the analysis operator of a Parseval frame is with c = 1. */
  readonly gramian?: number | Diagonalization;
  /** AAᴴ. A number c says that AAᴴ = cI, as for a mask or the synthesis operator of a Parseval frame. */
  readonly cogramian?: number | Diagonalization;
  /** A itself is diagonal in a basis, as a periodic convolution is in `fft`. */
  readonly diagonalIn?: Diagonalization;
  /** Entry i of Ax is entry `selection[i]` of x, by flat indices, and no entry is taken twice. */
  readonly selection?: ArrayLike<number>;
  /** A is the same map as this operator, which plans then use in its place. */
  readonly equals?: LinearOp;
}

/** A discrete Fourier transform: complex to complex, or real to half a spectrum. */
export interface FourierRole {
  readonly axes: readonly number[];
  /** The same transform on another space: to half a spectrum if that space is real. */
  on(space: Space, axes: readonly number[]): LinearOp;
}

/** Differences x[i + 1] − x[i] along each axis, divided by its spacing and stacked on a new first axis. */
export interface GradientRole {
  readonly axes: readonly number[];
  readonly spacing: readonly number[];
  /** Whether the last difference wraps around, or is zero. */
  readonly periodic: boolean;
}

/** What an atom is, for the rules and the planner that can use it. */
export interface Roles {
  /** Multiplies entry by entry. */
  readonly diagonal?: Tensor;
  /** Entry i of the result is entry `indices[i]` of the input, and no entry is taken twice. */
  readonly selection?: () => Int32Array;
  /** A selection of every so-manyth entry along each axis, where each step divides its axis. */
  readonly decimation?: readonly number[];
  /** Reads a real array as a complex one. */
  readonly embedding?: true;
  readonly fourier?: FourierRole;
  readonly gradient?: GradientRole;
  /** Periodic filters along these axes, whose results are stacked on a new first axis with the low-pass one first. */
  readonly filterBank?: readonly number[];
  /** Transforms these groups of patches. They are matched at the first call, on so many threads. */
  readonly matches?: (threads?: number) => Matches;
  /** A stored matrix, small enough that factorising a Gramian of it is reasonable. */
  readonly dense?: true;
  /** AᴴA is nearly the same at every place of the array, so that a periodic filter preconditions it well. */
  readonly shiftInvariant?: true;
  /** AᴴA as an operator that costs less than A and its adjoint. Plans use it in their place. */
  readonly normal?: () => LinearOp;
  readonly sum?: readonly LinearOp[];
  readonly stack?: readonly LinearOp[];
  readonly blocks?: readonly LinearOp[];
  /** The operator equals `projection ∘ inner`, where the projection zeroes some entries and keeps the others. */
  readonly projected?: () => { readonly projection: LinearOp; readonly inner: LinearOp };
}

/** A factor that is not itself a product. It has `prepare`, `expansion` or both. */
export interface Atom extends Roles {
  readonly name: string;
  readonly adjointName?: string;
  readonly domain: Space;
  readonly codomain: Space;
  /** Atoms with equal keys and spaces are the same map. Without a key an atom equals only itself. */
  readonly key?: string;
  /** False for a user's atom, whose adjoint and structure are probed before a plan relies on them. */
  readonly trusted: boolean;
  /** Large arrays in it should stand behind getters, so that building an operator costs nothing. */
  readonly structure?: Structure;
  readonly prepare?: (workspace: PlanWorkspace) => BuiltInAction;
  /** The same map as a product of simpler atoms. */
  readonly expansion?: () => LinearOp;
}

export interface Factor {
  readonly atom: Atom;
  readonly adjoint: boolean;
}

/** Every operator is a number times a flat list of factors, outermost first, so no result depends on bracketing. */
export class Product<Domain extends Space = Space, Codomain extends Space = Space> implements LinearOp<
  Domain,
  Codomain
> {
  constructor(
    readonly domain: Domain,
    readonly codomain: Codomain,
    readonly factors: readonly Factor[],
    readonly scale: number = 1,
  ) {}

  toString(): string {
    const chain = this.factors.map(nameOf).join(" ∘ ") || "identity";
    return this.scale === 1 ? chain : `${Number(this.scale.toPrecision(6))} · ${chain}`;
  }
}

export function nameOf({ atom, adjoint }: Factor): string {
  return adjoint ? (atom.adjointName ?? `${atom.name}ᴴ`) : atom.name;
}

export function domainOf({ atom, adjoint }: Factor): Space {
  return adjoint ? atom.codomain : atom.domain;
}

export function flip({ atom, adjoint }: Factor): Factor {
  return { atom, adjoint: !adjoint };
}

/** One factor as an operator. */
export function single(factor: Factor): Product {
  return new Product(domainOf(factor), domainOf(flip(factor)), [factor]);
}
