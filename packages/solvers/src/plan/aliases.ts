// Sampling every f-th entry adds up the frequencies that agree modulo n/f. In a half spectrum, a frequency that is left
// out is the conjugate of its opposite, and one whose opposite is left out stands √2 times as large.
import { type FourierRole, indexMap, memoize, type Shape, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import { type LinearOp, multiplyTensors, productOf, wrap, zeros } from "@csalsa/core";
import type { Aliases } from "@csalsa/kernels";
import { dataGridOf, type Lattice } from "./data-grid.ts";
import type { MissingData } from "./missing-data.ts";

interface Spectrum {
  /** Of the array that was transformed. */
  readonly whole: Shape;
  readonly stored: Shape;
  /** The axis along which half of the frequencies are left out, or −1. */
  readonly halved: number;
}

export interface Folding {
  /** h, times the shift that moves the lattice to the origin. */
  readonly gains: Tensor;
  /** From the filter's spectrum to that of the lattice, and its adjoint. */
  readonly fold: Aliases;
  readonly unfold: Aliases;
}

const storedScale = (k: number, { whole, halved }: Spectrum): number =>
  k === 0 || 2 * k === whole[halved] ? 1 : Math.SQRT2;

function spectrumOf(basis: LinearOp): Spectrum {
  const [{ domain, codomain }, axes] = [basis, productOf(basis).factors[0].atom.fourier?.axes ?? []];
  return { whole: domain.shape, stored: codomain.shape, halved: domain.field === "real" ? axes[axes.length - 1] : -1 };
}

/** For each stored frequency k of `to` and each a below `counts`: the frequency k + a·(length of `to`) of `from`. */
function aliasesOf(to: Spectrum, from: Spectrum, counts: Shape, axes: Shape, scale: number): Aliases {
  const [size, count, strides] = [sizeOf(to.stored), sizeOf(counts), stridesOf(to.stored)];
  const [sources, weights] = [new Int32Array(size * count), new Float64Array(size * count).fill(scale)];
  const along = (axis: number, i: number): number => Math.floor(i / strides[axis]) % to.stored[axis];
  for (let a = 0; a < count; a++) {
    const shifts = stridesOf(counts).map((stride, axis) => (Math.floor(a / stride) % counts[axis]) * to.whole[axis]);
    const frequency = (axis: number, k: number): number => (k + shifts[axis]) % from.whole[axis];
    const own = indexMap(to.stored, from.stored, frequency);
    const opposite = indexMap(to.stored, from.stored, (axis, k) =>
      axes.includes(axis) ? wrap(-frequency(axis, k), from.whole[axis]) : k,
    );
    for (let i = 0, j = a; i < size; i++, j += count) {
      sources[j] = own[i];
      if (from.halved < 0) continue;
      const k = frequency(from.halved, along(from.halved, i));
      if (k >= from.stored[from.halved]) sources[j] = ~opposite[i];
      weights[j] *= storedScale(along(to.halved, i), to) / storedScale(k, from);
    }
  }
  return { sources, weights };
}

/** exp(2πi·Σ k·offset/n) */
function shiftOf({ whole, stored }: Spectrum, offsets: Shape, sign: number): Tensor {
  const [shift, size, strides] = [zeros({ field: "complex", shape: stored }), sizeOf(stored), stridesOf(stored)];
  for (let i = 0; i < size; i++) {
    let turns = 0;
    for (let axis = 0; axis < stored.length; axis++) {
      turns += ((Math.floor(i / strides[axis]) % stored[axis]) * offsets[axis]) / whole[axis];
    }
    shift.data[i] = Math.cos(2 * Math.PI * turns);
    shift.data[size + i] = sign * Math.sin(2 * Math.PI * turns);
  }
  return shift;
}

/** For data on a lattice. */
export const foldingOf = memoize((missing: MissingData): Folding => {
  const { basis, lattice, fourier } = dataGridOf(missing);
  const [{ steps, offsets }, { axes }] = [lattice as Lattice, fourier as FourierRole];
  const [fine, coarse] = [missing.dataBasis, basis].map(spectrumOf);
  const scale = 1 / Math.sqrt(sizeOf(steps));
  const shifted = offsets.some((offset) => offset > 0);
  return {
    gains: shifted ? multiplyTensors(missing.gains, shiftOf(fine, offsets, missing.conjugate ? -1 : 1)) : missing.gains,
    fold: aliasesOf(coarse, fine, steps, axes, scale),
    unfold: aliasesOf(
      fine,
      coarse,
      steps.map(() => 1),
      axes,
      scale,
    ),
  };
});
