import {
  defineBuiltInOperator,
  describeSpace,
  type Field,
  finiteTensor,
  InputError,
  type LinearOp,
  makeSpace,
  type Shape,
  sizeOf,
  type Space,
  type Tensor,
} from "@csalsa/core";
import { denseProducts } from "@csalsa/kernels";

export interface MatrixOptions<X extends Space = Space> {
  /**
   * A space of any shape with one entry for each column, read in row-major order. It may be complex when the matrix is
   * real. Default: vectors of the matrix's field.
   */
  readonly domain?: X;
}

/** Vectors as long as one axis of a matrix of shape `S`. */
export type VectorsAlong<F extends Field, S extends Shape, Axis extends 0 | 1> = Space<F, readonly [S[Axis]], "signal">;

/** The spaces that a matrix maps between. */
export function matrixSpaces(
  owner: string,
  { field, shape }: Pick<Space, "field" | "shape">,
  domain?: Space,
): { domain: Space; codomain: Space } {
  if (shape?.length !== 2 || !shape.every((size) => Number.isInteger(size) && size > 0)) {
    throw new InputError(
      `${owner}: the shape must be [rows, columns], both above zero, but is ${JSON.stringify(shape)}`,
    );
  }
  domain ??= makeSpace(field, [shape[1]], "signal");
  const misfit = `${owner}: a ${describeSpace({ field, shape })} matrix does not fit ${describeSpace(domain)}`;
  if (sizeOf(domain.shape) !== shape[1]) throw new InputError(`${misfit}; it needs one column for each entry`);
  if (field === "complex" && domain.field === "real") {
    throw new InputError(`${misfit}; use a complex domain, composed with toComplex for real unknowns`);
  }
  return { domain, codomain: makeSpace(domain.field, [shape[0]], "signal") };
}

/** Multiplies by a dense matrix of shape [rows, columns]. */
export function matrix<F extends Field, S extends Shape, X extends Space = VectorsAlong<F, S, 1>>(
  values: Tensor<F, S>,
  options: MatrixOptions<X> = {},
): LinearOp<NoInfer<X>, VectorsAlong<NoInfer<X>["field"], S, 0>> {
  const { shape, data: entries } = finiteTensor("matrix: values", values);
  const { domain, codomain } = matrixSpaces("matrix", values, options.domain);
  return defineBuiltInOperator({
    name: "matrix",
    domain: domain as X,
    codomain: codomain as VectorsAlong<X["field"], S, 0>,
    dense: true,
    prepare: ({ heap }) => denseProducts(heap, shape, entries),
  });
}
