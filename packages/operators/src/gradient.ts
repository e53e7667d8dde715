import {
  defineBuiltInOperator,
  lazy,
  type LinearOp,
  ownedDiagonal,
  requireOneOf,
  sizeOf,
  type Space,
  stridesOf,
} from "@csalsa/core";
import { differences } from "@csalsa/kernels";
import { takingAxes } from "./taking-axes.ts";
import { directionsOf, laplacian, type SpacingOptions, type Stacked, stackedSpace } from "./directions.ts";

export interface GradientOptions extends SpacingOptions {
  /** With "reflect" the last difference is zero; with "periodic" it wraps around. Default: "reflect". */
  readonly boundary?: "reflect" | "periodic";
}

/** Zeroes the differences that wrap around. */
function withoutWrapped(codomain: Space, axes: number[]): LinearOp {
  const shape = codomain.shape.slice(1);
  const size = sizeOf(shape);
  const data = new Float64Array(axes.length * size).fill(1);
  axes.forEach((axis, i) => {
    const stride = stridesOf(shape)[axis];
    const block = stride * shape[axis];
    for (let end = i * size + block; end <= (i + 1) * size; end += block) data.fill(0, end - stride, end);
  });
  return ownedDiagonal(codomain, { field: "real", shape: codomain.shape, data }, "withoutWrapped");
}

/** Forward differences along each axis, stacked on a new first axis. `l21()` of them is isotropic total variation. */
export function gradient<X extends Space>(space: X, options: GradientOptions = {}): LinearOp<X, Stacked<X>> {
  const { boundary = "reflect" } = options;
  const { shape } = space;
  const { axes, spacing, directions } = directionsOf("gradient", space, options);
  requireOneOf("gradient: boundary", boundary, ["reflect", "periodic"]);
  const periodic = boundary === "periodic";
  const codomain = stackedSpace(space, axes.length);
  const gramian = lazy(() => laplacian(space, axes, spacing, periodic));
  const projection = lazy(() => withoutWrapped(codomain, axes));
  const op = defineBuiltInOperator({
    name: periodic ? "periodicGradient" : "gradient",
    key: `gradient over ${axes} by ${spacing}, ${boundary}`,
    domain: space,
    codomain,
    gradient: { axes, spacing, periodic },
    structure: {
      get gramian() {
        return gramian();
      },
    },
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
