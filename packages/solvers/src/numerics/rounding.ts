import { memoize, type Precision, type ProxAtom, proxAtomOf } from "@csalsa/core";
import { vectors, withHeap } from "@csalsa/kernels";

/** The relative error of one stored value. */
export const roundingOf = (precision: Precision): number => (precision === "float64" ? 2 ** -53 : 2 ** -24);

/** The least share of a quantity that its rounding errors, added over a run, leave resolved. */
export const resolutionOf = (precision: Precision): number => 500 * roundingOf(precision);

/** The size of the data that a function pulls toward, to which rounding errors are relative. */
export const dataSize = memoize((prox: ProxAtom): number => {
  const { anchor } = prox.whitened ? proxAtomOf(prox.whitened.ball()) : prox;
  if (!anchor) return 0;
  return withHeap(anchor.data.length, {}, (heap) => {
    const values = heap.copyOf(anchor.data);
    return Math.sqrt(vectors(heap, values.length).dot(values, values));
  });
});

/** The share by which a constraint may be exceeded: 0.05%, or half the tolerance, but more than rounding. */
export const slackOf = (tolerance: number, precision: Precision): number =>
  Math.max(Math.min(5e-4, tolerance / 2), 64 * roundingOf(precision));

/** Whether a constraint's bound is zero to within the rounding of its data. */
export const isEquality = (prox: ProxAtom): boolean => (prox.bound ?? 0) <= 64 * roundingOf("float64") * dataSize(prox);

/** The largest misfit that counts as meeting a constraint's bound. An equality is met to a share of its data's size. */
export function allowanceOf(prox: ProxAtom, tolerance: number, precision: Precision): number {
  const slack = slackOf(tolerance, precision);
  if (!isEquality(prox)) return (prox.bound as number) * (1 + slack);
  return Math.max(2e-3 * slack, 64 * roundingOf(precision)) * dataSize(prox);
}
