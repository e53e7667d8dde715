import { indexMap, type LinearOp, resolveAxes, type Space } from "@csalsa/core";
import type { AxesOptions } from "../fft.ts";
import { selection } from "../selection.ts";

/** y[i] = x[n − 1 − i] along each chosen axis. */
export function flip<X extends Space>(space: X, options: AxesOptions = {}): LinearOp<X, X> {
  const { shape } = space;
  const axes = resolveAxes("flip", shape, options.axes);
  const source = (axis: number, i: number): number => (axes.includes(axis) ? shape[axis] - 1 - i : i);
  return selection(space, space, () => indexMap(shape, shape, source), { name: "flip", key: `flip over ${axes}` });
}
