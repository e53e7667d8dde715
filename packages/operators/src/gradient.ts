import { defineBuiltInOperator, lazy, lazyMember, type LinearOp, requireOneOf, sizeOf, type Space } from "@csalsa/core";
import { differences } from "@csalsa/kernels";
import {
  directionsOf,
  laplacian,
  type SpacingOptions,
  type Stacked,
  stackedSpace,
  withoutWrapped,
} from "./directions.ts";
import { takingAxes } from "./taking-axes.ts";

export interface GradientOptions extends SpacingOptions {
  /** With "reflect" the last difference is zero; with "periodic" it wraps around. Default: "reflect". */
  readonly boundary?: "reflect" | "periodic";
}

/** Forward differences along each axis, stacked on a new first axis. `l21()` of them is isotropic total variation. */
export function gradient<X extends Space>(space: X, options: GradientOptions = {}): LinearOp<X, Stacked<X>> {
  const { boundary = "reflect" } = options;
  const { shape } = space;
  const { axes, spacing, directions } = directionsOf("gradient", space, options);
  requireOneOf("gradient: boundary", boundary, ["reflect", "periodic"]);
  const periodic = boundary === "periodic";
  const codomain = stackedSpace(space, axes.length);
  const projection = lazy(() =>
    withoutWrapped(codomain, (entry, axis, i) => axis === axes[entry] && i === shape[axis] - 1),
  );
  const op = defineBuiltInOperator({
    name: periodic ? "periodicGradient" : "gradient",
    key: `gradient over ${axes} by ${spacing}, ${boundary}`,
    domain: space,
    codomain,
    gradient: { axes, spacing, periodic },
    structure: lazyMember("gramian", () => laplacian(space, axes, spacing, periodic)),
    projected: periodic
      ? undefined
      : lazy(() => ({
          get projection() {
            return projection();
          },
          inner: gradient(space, { axes, spacing, boundary: "periodic" }),
        })),
    prepare: ({ heap }) => differences(heap, sizeOf(shape), directions, periodic),
  });
  return takingAxes(op, axes, (whole, moved) => gradient(whole, { axes: moved, spacing, boundary }));
}
