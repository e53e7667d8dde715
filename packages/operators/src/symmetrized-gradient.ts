import {
  adjoint,
  type Atom,
  defineBuiltInOperator,
  describeSpace,
  hstack,
  identity,
  InputError,
  lazy,
  type LinearOp,
  makeSpace,
  multiply,
  requireOneOf,
  scale,
  sizeOf,
  type Space,
  vstack,
} from "@csalsa/core";
import { differences } from "@csalsa/kernels";
import { directionsOf, hessianEntries, hessianInterior, stackedSpace } from "./directions.ts";
import type { SameRank } from "./per-axis.ts";
import type { SecondDifferencesOptions } from "./second-differences.ts";

export interface SymmetrizedGradientOptions extends SecondDifferencesOptions {
  /** The axes of one component, as `gradient` was given them. Default: the last ones, one for each component. */
  readonly axes?: readonly number[];
}

/** `gradient` along one axis, without the new first axis. */
function difference(space: Space, axis: number, step: number, periodic: boolean): LinearOp {
  const { axes, spacing, directions } = directionsOf("difference", space, { axes: [axis], spacing: step });
  return defineBuiltInOperator({
    name: `∂${axis}`,
    key: `difference along ${axis} by ${step}, ${periodic}`,
    domain: space,
    codomain: space,
    gradient: { axes, spacing, periodic },
    prepare: ({ heap }) => differences(heap, sizeOf(space.shape), directions, periodic),
  });
}

/** One row for each entry and one column for each component: −Dₐᵀwₐ on the diagonal, (D_b wₐ + Dₐ w_b)/√2 beside it. */
function blocksOf(D: readonly LinearOp[]): LinearOp {
  const zero = scale(0, identity(D[0].domain));
  const [top, ...rows] = hessianEntries(D.map((_, a) => a)).map(([a, b]) => {
    const [left, ...blocks] = D.map((_, c) => {
      if (c !== a && c !== b) return zero;
      return a === b ? scale(-1, adjoint(D[a])) : scale(Math.SQRT1_2, D[c === a ? b : a]);
    });
    return hstack(left, ...blocks);
  });
  return vstack(top, ...rows);
}

/**
 * The distinct entries of ½(∇w + ∇wᵀ), for a vector field w with its components on the first axis: for two axes ∂₀w₀,
 * (∂₁w₀ + ∂₀w₁)/√2 and ∂₁w₁. `l21()` of them sums the Frobenius norm.
 *
 * A component lies between the samples of its own axis, as a forward difference does. So it is differenced backward
 * along that axis and forward along the others, and this operator after `gradient` is `secondDifferences`.
 */
export function symmetrizedGradient<X extends Space>(
  space: X,
  options: SymmetrizedGradientOptions = {},
): LinearOp<X, Space<X["field"], SameRank<X["shape"]>, X["kind"]>> {
  const { boundary = "interior" } = options;
  requireOneOf("symmetrizedGradient: boundary", boundary, ["interior", "reflect", "periodic"]);
  const [count, ...shape] = space.shape;
  const chosen = options.axes ?? shape.map((_, axis) => axis).slice(-count);
  if (chosen.length !== count) {
    throw new InputError(
      `symmetrizedGradient: ${describeSpace(space)} has ${count} components for ${chosen.length} axes; ` +
        "give the codomain of a gradient, and the same axes",
    );
  }
  const component = makeSpace(space.field, shape, space.kind);
  const { axes, spacing } = directionsOf("symmetrizedGradient", component, { ...options, axes: chosen });
  const stacked: Space = stackedSpace(component, hessianEntries(axes).length);
  const common = {
    name: boundary === "periodic" ? "periodicSymmetrizedGradient" : "symmetrizedGradient",
    key: `symmetrized gradient over ${axes} by ${spacing}, ${boundary}`,
    domain: space,
    codomain: stacked as Space<X["field"], SameRank<X["shape"]>, X["kind"]>,
  } satisfies Partial<Atom>;
  if (boundary === "interior") {
    const inner = symmetrizedGradient(space, { axes, spacing, boundary: "periodic" });
    const projected = lazy(() => ({ projection: hessianInterior(stacked, axes), inner }));
    return defineBuiltInOperator({
      ...common,
      projected,
      prepare: (workspace) => workspace.compile(multiply([projected().projection, inner])),
    });
  }
  return defineBuiltInOperator({
    ...common,
    expansion: () => blocksOf(axes.map((axis, i) => difference(component, axis, spacing[i], boundary === "periodic"))),
  });
}
