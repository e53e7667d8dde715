import { InputError } from "./errors.ts";

export type Field = "real" | "complex";
/** Sizes along each axis, slowest first (row-major). */
export type Shape = readonly number[];
/** Coefficients of a wavelet frame are kept apart from signals, even where their shapes agree. */
export type Kind = "signal" | "coefficients";

/** The set of all real or complex arrays of one shape, with the inner product Re⟨a, b⟩. */
export interface Space<F extends Field = Field, S extends Shape = Shape, K extends Kind = Kind> {
  readonly field: F;
  readonly shape: S;
  readonly kind: K;
  /** For the space of a stack: the spaces that it joins, in order. */
  readonly parts?: readonly Space[];
  /** For the space of several unknowns: their spaces, by name. */
  readonly named?: Readonly<Record<string, Space>>;
}

export function makeSpace<F extends Field, const S extends Shape, K extends Kind>(
  field: F,
  shape: S,
  kind: K,
): Space<F, S, K> {
  if (!Array.isArray(shape) || !shape.every((size) => Number.isInteger(size) && size > 0)) {
    throw new InputError(`a shape must be a list of whole numbers above zero, but is ${JSON.stringify(shape)}`);
  }
  return { field, shape: Object.freeze([...shape]) as Shape as S, kind };
}

/** Real arrays of this shape. */
export function realSpace<const S extends Shape>(shape: S): Space<"real", S, "signal"> {
  return makeSpace("real", shape, "signal");
}

/** Complex arrays of this shape. */
export function complexSpace<const S extends Shape>(shape: S): Space<"complex", S, "signal"> {
  return makeSpace("complex", shape, "signal");
}

/** The number of entries of a shape. */
export function sizeOf(shape: Shape): number {
  return shape.reduce((size, length) => size * length, 1);
}

/** 1 for real arrays, 2 for complex ones. */
export function planesOf({ field }: Pick<Space, "field">): 1 | 2 {
  return field === "complex" ? 2 : 1;
}

/** The length of the typed array that holds an element of the space. */
export function lengthOf(space: Pick<Space, "field" | "shape">): number {
  return sizeOf(space.shape) * planesOf(space);
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((size, axis) => size === b[axis]);
}

export function sameSpace(a: Space, b: Space): boolean {
  return a.field === b.field && a.kind === b.kind && sameShape(a.shape, b.shape);
}

export const showShape = (shape: Shape): string => `[${shape.join(", ")}]`;

/** As in messages: `complex [128, 128]`. */
export function describeSpace({ field, shape, kind }: Pick<Space, "field" | "shape"> & { kind?: Kind }): string {
  return `${field} ${kind === "coefficients" ? "coefficients " : ""}${showShape(shape)}`;
}

/** The distance between neighbours along each axis. */
export function stridesOf(shape: Shape): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

/** Checks a choice of axes, in which −1 is the last, and returns it in rising order. The default is every axis. */
export function resolveAxes(owner: string, shape: Shape, axes?: readonly number[]): number[] {
  if (!axes) return shape.map((_, axis) => axis);
  const resolved = axes.map((axis) => (axis < 0 ? axis + shape.length : axis)).sort((a, b) => a - b);
  const valid = resolved.every((axis, i) => shape[axis] !== undefined && axis !== resolved[i - 1]);
  if (!valid || axes.length === 0) {
    throw new InputError(`${owner}: axes must be distinct axes of [${shape.join(", ")}], but are [${axes.join(", ")}]`);
  }
  return resolved;
}
