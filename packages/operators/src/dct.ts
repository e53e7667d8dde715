import { defineBuiltInOperator, type LinearOp, planesOf, resolveAxes, type Space } from "@csalsa/core";
import { dct as dctKernel } from "@csalsa/kernels";
import type { AxesOptions } from "./fft.ts";
import { takingAxes } from "./taking-axes.ts";

/** The orthonormal DCT-II, in which filters with reflecting edges are diagonal. */
export function dct<X extends Space>(space: X, options: AxesOptions = {}): LinearOp<X, X> {
  const axes = resolveAxes("dct", space.shape, options.axes);
  const op = defineBuiltInOperator({
    name: "dct",
    key: `dct over ${axes}`,
    domain: space,
    codomain: space,
    structure: { gramian: 1, cogramian: 1 },
    prepare({ heap }) {
      const afterPlanes = axes.map((axis) => axis + 1);
      const { forward, inverse } = dctKernel(heap, [planesOf(space), ...space.shape], afterPlanes);
      return { forward, adjoint: inverse, inPlace: true };
    },
  });
  return takingAxes(op, axes, (whole, moved) => dct(whole, { axes: moved }));
}
