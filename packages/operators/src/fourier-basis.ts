import { defineBuiltInOperator, type LinearOp, makeSpace, type Space } from "@csalsa/core";
import { complexFft, halfShape, realFft } from "@csalsa/kernels";
import { takingAxes } from "./taking-axes.ts";

/**
 * The basis in which periodic filters are diagonal: the unitary DFT of a complex space, or half the spectrum of a real
 * one, weighted to keep norms.
 *
 * The half spectrum is unitary only onto Hermitian spectra. The rules may treat it as unitary because they put nothing
 * but Hermitian diagonals beside it; so it is not public.
 */
export function fourierBasis(space: Space, chosen: readonly number[]): LinearOp {
  // An axis of length one is its own transform. Without such axes, equal bases look equal.
  const long = chosen.filter((axis) => space.shape[axis] > 1);
  const axes = long.length > 0 ? long : chosen;
  const real = space.field === "real";
  const op = defineBuiltInOperator({
    name: real ? "realFft" : "fft",
    key: `fft over ${axes}`,
    domain: space,
    codomain: makeSpace("complex", real ? halfShape(space.shape, axes) : space.shape, space.kind),
    structure: { gramian: 1, cogramian: 1 },
    fourier: { axes, on: fourierBasis },
    prepare({ heap, fft }) {
      if (fft) return fft.prepare(heap, space, axes);
      if (real) {
        const { forward, inverse, consumingInverse } = realFft(heap, space.shape, axes);
        return { forward, adjoint: inverse, consuming: { forward, adjoint: consumingInverse } };
      }
      const { forward, inverse } = complexFft(heap, space.shape, axes);
      return { forward, adjoint: inverse, inPlace: true };
    },
  });
  return takingAxes(op, axes, fourierBasis);
}
