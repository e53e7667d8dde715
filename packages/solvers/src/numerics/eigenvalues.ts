import { combineEntries, type Entries, memoize, type NormalForm } from "@csalsa/core";
import { dropSmall, groups, withHeap } from "@csalsa/kernels";

/** An eigenvalue this far below the largest is a zero with rounding error. */
export const NEGLIGIBLE = 1e-24;

export interface Eigenvalues {
  /** α + D, in which what is negligible is exactly zero. */
  readonly values: Entries;
  readonly largest: number;
}

const cleaned = memoize((entries: Float64Array): Eigenvalues =>
  withHeap(entries.length, {}, (heap) => {
    const values = heap.copyOf(entries);
    const largest = groups(heap, 1, values.length).maximum(values);
    return { values: dropSmall(heap, values, NEGLIGIBLE * largest) ? new Float64Array(values) : entries, largest };
  }),
);

/** The eigenvalues of αI + Vᴴ D V within its basis. */
export function eigenvaluesOf({ shift, entries }: NormalForm): Eigenvalues {
  const { values, largest } = typeof entries === "number" ? { values: entries, largest: entries } : cleaned(entries);
  return { values: combineEntries(1, values, 1, shift), largest: largest + shift };
}
