// H, from the coefficients of x to those of the data's grid: the filter h, and then the sum of aliases on a lattice.
import { sizeOf, type Values } from "@csalsa/core";
import {
  type Diagonal,
  filterPasses,
  folder,
  type Heap,
  type MisfitPasses,
  multiplier,
  vectors,
} from "@csalsa/kernels";
import { eigenvaluesOf, NEGLIGIBLE } from "../numerics/eigenvalues.ts";
import { foldingOf } from "../plan/aliases.ts";
import { dataGridOf } from "../plan/data-grid.ts";
import type { MissingData } from "../plan/missing-data.ts";

export interface SampledFilter {
  /** out = Hx. It overwrites x, which is `out` itself unless there is a lattice. */
  forward(x: Values, out: Values): void;
  /** out = Hᴴp, likewise. */
  adjoint(p: Values, out: Values): void;
  /** κ = H G⁻¹Hᴴ, for a G whose largest entry is about `size`. */
  setDiagonal(diagonal: Diagonal, size: number): void;
  /** r = G⁻¹r, and then c = Hr − y. */
  predict(c: Values, r: Values, diagonal: Diagonal, y: Values): void;
  /** r = (1 − less·G)·r − G⁻¹Hᴴ c/(1/λ + κ). It may overwrite c. */
  correct(r: Values, diagonal: Diagonal, less: number, c: Values, lambda: number): void;
}

/** A zero of G counts as this share of its size: small beside the least λ, while λκ stays finite for the largest. */
const AS_ZERO = { float64: 1e-60, float32: 1e-20 };

export function sampledFilter(heap: Heap, missing: MissingData, kappa: Values, data: MisfitPasses): SampledFilter {
  const { field, shape } = missing.dataBasis.codomain;
  const [size, planes] = [sizeOf(shape), field === "complex" ? 2 : 1];
  const folding = dataGridOf(missing).lattice && foldingOf(missing);
  const h = heap.allocate(planes * size);
  h.set((folding ?? missing).gains.data);
  if (missing.scale !== 1) vectors(heap, h.length).scale(h, missing.scale, h);
  if (missing.conjugate && planes === 2) vectors(heap, size).scale(h.subarray(size), -1, h.subarray(size));
  const [passes, multiply, { largest }] = [
    filterPasses(heap, size, h),
    multiplier(heap, size),
    eigenvaluesOf(missing.form),
  ];
  let tiny = 0;

  function spread(out: Values, diagonal: Diagonal, scale: number): void {
    tiny = AS_ZERO[heap.precision] * Math.max(scale, 1e-10 * largest);
    passes.spread(out, diagonal, tiny, NEGLIGIBLE * largest);
  }

  if (!folding) {
    return {
      forward: (x, out) => multiply(out, x, h),
      adjoint: (p, out) => multiply(out, p, h, true),
      setDiagonal: (diagonal, scale) => spread(kappa, diagonal, scale),
      predict: passes.predict,
      correct: (r, diagonal, less, c, lambda) => passes.correct(r, diagonal, tiny, less, c, lambda, kappa),
    };
  }
  const [fold, unfold] = [folder(heap, kappa.length, folding.fold), folder(heap, size, folding.unfold)];
  const [scratch, { combine }] = [heap.scratch(h.length), vectors(heap, planes * kappa.length)];
  return {
    forward(x, out) {
      multiply(x, x, h);
      fold.sum(out, x);
    },
    adjoint(p, out) {
      unfold.sum(out, p);
      multiply(out, out, h, true);
    },
    setDiagonal(diagonal, scale) {
      const fine = scratch.take();
      spread(fine, diagonal, scale);
      fold.mean(kappa, fine);
      scratch.release();
    },
    predict(c, r, diagonal, y) {
      const fine = scratch.take();
      passes.predict(fine, r, diagonal);
      fold.sum(c, fine);
      combine(c, 1, c, -1, y);
      scratch.release();
    },
    correct(r, diagonal, less, c, lambda) {
      const fine = scratch.take();
      data.weigh(c, c, 1 / lambda, 1);
      unfold.sum(fine, c);
      passes.correct(r, diagonal, tiny, less, fine, lambda);
      scratch.release();
    },
  };
}
