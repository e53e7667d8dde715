import { admmKernels } from "../generated/admm.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";

/** The real diagonal G = scale·entries + shift. */
export interface Diagonal {
  entries: Values;
  scale: number;
  shift: number;
}

/** The misfit ‖gains·x − center‖², with real gains. */
export interface DiagonalData {
  readonly gains: Values;
  readonly center: Values;
}

/** Solves G·x + λ·gains·(gains·x − center) = r, entry by entry. An entry that nothing determines is zero. */
export interface SpectrumPasses {
  /** r = x − less·r, for λ = 0. */
  divide(r: Values, diagonal: Diagonal, less: number): void;
  /** r = x − less·r. If `measuring`, returns the misfit of x. */
  divideWithData(
    r: Values,
    diagonal: Diagonal,
    data: DiagonalData,
    lambda: number,
    less: number,
    measuring: boolean,
  ): number;
  /** Turns squared gains, and gains times the centre, into the gains and the centre. */
  reduce(data: DiagonalData): void;
  /** S, −S′/2 and S″/6, for the misfit S(λ) of x. */
  secular(r: Values, diagonal: Diagonal, data: DiagonalData, lambda: number): Float64Array;
}

export function spectrumPasses(heap: Heap, size: number, complex: boolean): SpectrumPasses {
  const plane = complex ? size * heap.bytesPerValue : 0;
  const divide = task(heap, admmKernels, "divide", size);
  const withData = task(heap, admmKernels, "divideWithData", size);
  const secular = task(heap, admmKernels, "secular", size);
  const reduce = task(heap, admmKernels, "reduce", size);
  return {
    reduce: ({ gains, center }) => void reduce(gains.byteOffset, center.byteOffset, plane),
    divide: (r, { entries, scale, shift }, less) =>
      void divide(r.byteOffset, plane, entries.byteOffset, scale, shift, less),
    divideWithData(r, { entries, scale, shift }, { gains, center }, lambda, less, measuring) {
      const d = gains.byteOffset;
      const u = center.byteOffset;
      return withData(r.byteOffset, plane, entries.byteOffset, scale, shift, d, u, lambda, less, Number(measuring))[0];
    },
    secular: (r, { entries, scale, shift }, { gains: d, center: u }, lambda) =>
      secular(r.byteOffset, plane, entries.byteOffset, scale, shift, d.byteOffset, u.byteOffset, lambda),
  };
}

/** Zeroes the values that are not above `least`. Returns whether that changed any. */
export function dropSmall(heap: Heap, values: Values, least: number): boolean {
  return task(heap, admmKernels, "dropSmall", values.length)(values.byteOffset, least)[0] > 0;
}
