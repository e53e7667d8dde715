import { admmKernels } from "../generated/admm.ts";
import type { Heap, Values } from "../heap.ts";
import { task } from "../task.ts";

/** Passes over s and a centre y that is NaN where nothing is observed. e is s − y where observed, and zero elsewhere. */
export interface BallPasses {
  /**
   * s += δ = relaxation·(h − s) + carry·e. Returns ‖e‖² for the new s and, if `measuring`, with a = h − s + share·e:
   * ⟨e, δ⟩, ‖δ‖² where observed, ‖δ‖² elsewhere, ‖a‖², ⟨a, e⟩, ‖h − y‖² where observed, and ‖h‖².
   */
  relax(h: Values, relaxation: number, carry: number, share: number, measuring: boolean): Float64Array;
  /** out = a·base + b·e, or the same for the e of another point than s. */
  addExcess(out: Values, a: number, base: Values, b: number, point?: Values): void;
  /** ‖h − y‖ where observed. */
  misfit(h: Values): number;
  /** ⟨h, y⟩ where observed. */
  dotCenter(h: Values): number;
  /** Zeroes h where nothing is observed. */
  mask(h: Values): void;
}

export function ballPasses(heap: Heap, s: Values, y: Values): BallPasses {
  const relax = task(heap, admmKernels, "relaxBall", s.length);
  const addExcess = task(heap, admmKernels, "addExcess", s.length);
  const compare = task(heap, admmKernels, "compareObserved", s.length);
  return {
    relax: (h, relaxation, carry, share, measuring) =>
      relax(s.byteOffset, y.byteOffset, h.byteOffset, relaxation, carry, share, Number(measuring)),
    addExcess: (out, a, base, b, point = s) =>
      void addExcess(out.byteOffset, a, base.byteOffset, b, point.byteOffset, y.byteOffset),
    misfit: (h) => Math.sqrt(compare(h.byteOffset, y.byteOffset, 0)[0]),
    dotCenter: (h) => compare(h.byteOffset, y.byteOffset, 0)[1],
    mask: (h) => void compare(h.byteOffset, y.byteOffset, 1),
  };
}
