import {
  type Atom,
  defineBuiltInOperator,
  type Diagonalization,
  lazy,
  lazyMember,
  type LinearOp,
  multiply,
  requireOneOf,
  sizeOf,
  type Space,
} from "@csalsa/core";
import { hessian } from "@csalsa/kernels";
import {
  directionsOf,
  hessianEntries,
  hessianInterior,
  laplacian,
  type SpacingOptions,
  type Stacked,
  stackedSpace,
} from "./directions.ts";
import { takingAxes } from "./taking-axes.ts";

export interface SecondDifferencesOptions extends SpacingOptions {
  /**
   * With "interior" a difference that would reach beyond an edge is zero, so that ramps cost nothing. With "reflect"
   * and "periodic" the array continues by mirroring or by wrapping around. Default: "interior".
   */
  readonly boundary?: "interior" | "reflect" | "periodic";
}

/** Σ λₐ² + 2 Σ λₐ λ_b = (Σ λₐ)²: the Gramian is the square of the gradient's. */
function squared({ basis, values }: Diagonalization): Diagonalization {
  return { basis, values: { ...values, data: values.data.map((value) => value * value) } };
}

/**
 * The distinct entries of the Hessian, stacked on a new first axis: for two axes ∂₀₀, √2·∂₀₁ and ∂₁₁. Pure differences
 * are x[i − 1] − 2x[i] + x[i + 1] and mixed ones are forward. `l21()` of them sums the Hessian's Frobenius norm.
 */
export function secondDifferences<X extends Space>(
  space: X,
  options: SecondDifferencesOptions = {},
): LinearOp<X, Stacked<X>> {
  const { boundary = "interior" } = options;
  const { shape } = space;
  const { axes, spacing, directions } = directionsOf("secondDifferences", space, options);
  requireOneOf("secondDifferences: boundary", boundary, ["interior", "reflect", "periodic"]);
  const codomain = stackedSpace(space, hessianEntries(axes).length);
  const common = {
    name: boundary === "periodic" ? "periodicSecondDifferences" : "secondDifferences",
    key: `second differences over ${axes} by ${spacing}, ${boundary}`,
    domain: space,
    codomain,
  } satisfies Partial<Atom>;
  if (boundary === "interior") {
    const inner = secondDifferences(space, { axes, spacing, boundary: "periodic" });
    const projected = lazy(() => ({ projection: hessianInterior(codomain, axes), inner }));
    return defineBuiltInOperator({
      ...common,
      projected,
      prepare: (workspace) => workspace.compile(multiply([projected().projection, inner])),
    });
  }
  const op = defineBuiltInOperator({
    ...common,
    structure: lazyMember("gramian", () => squared(laplacian(space, axes, spacing, boundary === "periodic"))),
    prepare: ({ heap }) => hessian(heap, sizeOf(shape), directions, boundary === "periodic"),
  });
  return takingAxes(op, axes, (whole, moved) => secondDifferences(whole, { axes: moved, spacing, boundary }));
}
