import { completionKernels } from "../generated/completion.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";
import type { Diagonal } from "./spectrum.ts";

/** Passes over the coefficients of x, for a filter h and the diagonal G, which counts as `tiny` where it is zero. */
export interface FilterPasses {
  /** out = κ = |h|²/G. A gain whose square is not above `least` is set to zero in h. */
  spread(out: Values, diagonal: Diagonal, tiny: number, least: number): void;
  /** r = r/G, and then out = h·r, less y if it is given. */
  predict(out: Values, r: Values, diagonal: Diagonal, y?: Values): void;
  /** r = (1 − less·G)·r − conj(h)·w/G, with w = c/(1/λ + κ). Without κ, w = c. */
  correct(r: Values, diagonal: Diagonal, tiny: number, less: number, c: Values, lambda: number, kappa?: Values): void;
}

export function filterPasses(heap: Heap, size: number, filter: Values): FilterPasses {
  const [h, plane] = [filter.byteOffset, filter.length > size ? size * heap.bytesPerValue : 0];
  const spread = task(heap, completionKernels, "spread", size);
  const predict = task(heap, completionKernels, "predict", size);
  const correct = task(heap, completionKernels, "correct", size);
  return {
    spread: (out, { entries, scale, shift }, tiny, least) =>
      void spread(out.byteOffset, h, plane, entries.byteOffset, scale, shift, tiny, least),
    predict: (out, r, { entries, scale, shift }, y) =>
      void predict(out.byteOffset, r.byteOffset, h, y?.byteOffset ?? 0, plane, entries.byteOffset, scale, shift),
    correct(r, { entries, scale, shift }, tiny, less, c, lambda, kappa) {
      const k = kappa?.byteOffset ?? 0;
      correct(r.byteOffset, h, c.byteOffset, plane, k, lambda, entries.byteOffset, scale, shift, tiny, less);
    },
  };
}

/** Passes over the coefficients of the data, with S = 1/(1 + λκ). */
export interface MisfitPasses {
  /** out = c/(shift + scale·κ) */
  weigh(out: Values, c: Values, shift: number, scale: number): void;
  /** ⟨c, Sz⟩, ⟨c, Sd⟩, ⟨z, Sz⟩, ⟨z, Sd⟩ and ⟨d, Sd⟩ */
  products(c: Values, z: Values, d: Values, lambda: number): Float64Array;
  /** d = α·z + β·d, and then c −= d and y += d. */
  advance(c: Values, y: Values, z: Values, d: Values, alpha: number, beta: number): void;
  /** F, −F′/2 and F″/6, for F(λ) = ‖S·c‖². */
  misfit(c: Values, lambda: number): Float64Array;
}

export function misfitPasses(heap: Heap, kappa: Values, complex: boolean): MisfitPasses {
  const [k, size, plane] = [kappa.byteOffset, kappa.length, complex ? kappa.byteLength : 0];
  const weigh = task(heap, completionKernels, "weigh", size);
  const products = task(heap, completionKernels, "products", size);
  const advance = task(heap, completionKernels, "advance", complex ? 2 * size : size);
  const misfit = task(heap, completionKernels, "misfit", size);
  return {
    weigh: (out, c, shift, scale) => void weigh(out.byteOffset, c.byteOffset, plane, k, shift, scale),
    products: (c, z, d, lambda) => products(c.byteOffset, z.byteOffset, d.byteOffset, plane, k, lambda),
    advance: (c, y, z, d, alpha, beta) =>
      void advance(c.byteOffset, y.byteOffset, z.byteOffset, d.byteOffset, alpha, beta),
    misfit: (c, lambda) => misfit(c.byteOffset, plane, k, lambda),
  };
}

/** Each result is a weighted sum of equally many sources. The source ~k is the conjugate of entry k. */
export interface Aliases {
  readonly sources: Int32Array;
  readonly weights: Float64Array;
}

export interface Folder {
  /** The weighted sums of a complex array. */
  sum(out: Values, x: Values): void;
  /** The plain means of a real array. */
  mean(out: Values, x: Values): void;
}

export function folder(heap: Heap, size: number, aliases: Aliases): Folder {
  const [sources, weights] = [heap.copyOfIndices(aliases.sources).byteOffset, heap.copyOf(aliases.weights).byteOffset];
  const count = aliases.sources.length / size;
  const fold = task(heap, completionKernels, "fold", size, count);
  return {
    sum: (out, x) =>
      void fold(out.byteOffset, out.byteLength / 2, x.byteOffset, x.byteLength / 2, sources, weights, count),
    mean: (out, x) => void fold(out.byteOffset, 0, x.byteOffset, 0, sources, 0, count),
  };
}
