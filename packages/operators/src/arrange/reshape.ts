import {
  describeSpace,
  InputError,
  type LinearOp,
  makeSpace,
  type Shape,
  showShape,
  sizeOf,
  type Space,
} from "@csalsa/core";
import { selection } from "../selection.ts";

export interface ReshapeOptions<S extends Shape> {
  /** The shape of the result, with as many entries as the space. */
  readonly shape: S;
}

/** The same entries, in row-major order, in another shape. */
export function reshape<X extends Space, const S extends Shape>(
  space: X,
  options: ReshapeOptions<S>,
): LinearOp<X, Space<X["field"], S, X["kind"]>> {
  const codomain = makeSpace<X["field"], S, X["kind"]>(space.field, options?.shape, space.kind);
  const size = sizeOf(space.shape);
  if (sizeOf(codomain.shape) !== size) {
    throw new InputError(
      `reshape: ${describeSpace(space)} has ${size} entries but ${showShape(codomain.shape)} has ` +
        `${sizeOf(codomain.shape)}; to change their number, use crop or pad`,
    );
  }
  const details = { name: "reshape", key: `reshape to ${codomain.shape}` };
  return selection(space, codomain, () => new Int32Array(size).map((_, i) => i), details);
}
