import { memoize, type Precision, type ProxAtom } from "@csalsa/core";
import { vectors, withHeap } from "@csalsa/kernels";

/** The relative error of one stored value. */
export const roundingOf = (precision: Precision): number => (precision === "float64" ? 2 ** -53 : 2 ** -24);

/** The size of the data that a function pulls toward, to which rounding errors are relative. */
export const dataSize = memoize(({ anchor }: ProxAtom): number => {
  if (!anchor) return 0;
  return withHeap(anchor.data.length, {}, (heap) => {
    const values = heap.copyOf(anchor.data);
    return Math.sqrt(vectors(heap, values.length).dot(values, values));
  });
});
