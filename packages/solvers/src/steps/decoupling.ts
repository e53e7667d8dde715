// The change of variables Vx = Tz that makes the blocks of G and of BᴴB diagonal: TᴴGT = diag(g), TᴴBᴴBT = diag(d²).
import { type BlockForm, lengthOf, sizeOf, type Values } from "@csalsa/core";
import type { Heap } from "@csalsa/kernels";
import { Pencil } from "../numerics/pencil.ts";

/** A data term ‖Bx − y‖², which is ‖d·z − u‖² plus what B cannot reach. */
export interface BlockData {
  readonly form: BlockForm;
  /** V Bᴴy, in float64 whatever the run's precision, since it is divided by d. */
  readonly pulled: Float64Array;
  /** Receive d and u. */
  readonly gains: Values;
  readonly center: Values;
  /** If given, receives the coefficients of an x of least misfit. */
  readonly nearest?: Float64Array;
}

export interface Decoupling {
  /** T, of the shape [order, order, count]. */
  readonly matrices: Values;
  /** g */
  readonly diagonal: Values;
  /** Makes T for G = Σ weightⱼ·formⱼ, so that Tᴴ(G + balance·BᴴB)T = I. Returns that balance and ‖u‖². */
  update(weights: readonly number[]): { balance: number; reached: number };
}

export function decoupling(heap: Heap, forms: readonly BlockForm[], data?: BlockData): Decoupling {
  const { order, transform } = forms[0].basis;
  const [size, length] = [sizeOf(transform.codomain.shape), lengthOf(transform.codomain)];
  const [count, area, complex] = [size / order, order * order, length > size];
  const [matrices, diagonal] = [heap.allocate(order * length), heap.allocate(size)];
  const scales = { M: new Float64Array(order), H: new Float64Array(order) };
  const pencil = new Pencil(order, scales);
  const { M, H, T, share, rest } = pencil;

  /** Writes d and u = Tᴴ V Bᴴy/d for column j at coefficient c, and returns |u|². */
  function reduce({ pulled, gains, center, nearest }: BlockData, c: number, j: number, balance: number): number {
    const gain = Math.sqrt(share[j] / balance);
    const inverse = gain > 0 ? 1 / gain : 0;
    let real = 0;
    let imaginary = 0;
    for (let i = 0, at = c; i < order; i++, at += count) {
      const other = complex ? pulled[size + at] : 0;
      real += inverse * (T.real[i * order + j] * pulled[at] + T.imaginary[i * order + j] * other);
      imaginary += inverse * (T.real[i * order + j] * other - T.imaginary[i * order + j] * pulled[at]);
    }
    gains[j * count + c] = gain;
    center[j * count + c] = real;
    if (complex) center[size + j * count + c] = imaginary;
    for (let i = 0, at = c; nearest && i < order; i++, at += count) {
      nearest[at] += inverse * (T.real[i * order + j] * real - T.imaginary[i * order + j] * imaginary);
      if (complex)
        nearest[size + at] += inverse * (T.real[i * order + j] * imaginary + T.imaginary[i * order + j] * real);
    }
    return real * real + imaginary * imaginary;
  }

  function decouple(c: number, weights: readonly number[], balance: number): number {
    for (let e = 0; e < area; e++) M[e] = H[e] = data ? balance * data.form.entries[c * area + e] : 0;
    for (let j = 0; j < forms.length; j++) {
      const { entries } = forms[j];
      for (let e = 0; e < area; e++) M[e] += weights[j] * entries[c * area + e];
    }
    pencil.diagonalize(!!data);
    for (let e = 0; e < area; e++) matrices[e * count + c] = T.real[e];
    for (let e = 0; complex && e < area; e++) matrices[(area + e) * count + c] = T.imaginary[e];
    let reached = 0;
    for (let j = 0; j < order; j++) {
      diagonal[j * count + c] = rest[j];
      if (data) reached += reduce(data, c, j, balance);
    }
    return reached;
  }

  return {
    matrices,
    diagonal,
    update(weights) {
      const own = scales.M.map((_, i) => forms.reduce((sum, { largest }, j) => sum + weights[j] * largest[i], 0));
      const seen = data ? Math.max(...data.form.largest) : 0;
      const balance = (seen && Math.max(...own) / seen) || 1;
      own.forEach((scale, i) => (scales.M[i] = scale + (scales.H[i] = balance * (data?.form.largest[i] ?? 0))));
      // Transforms leak rounding error into a slice that no term sees, which must not pass for a gain.
      const floor = Number.EPSILON * Math.max(...scales.M);
      scales.M.forEach((scale, i) => (scales.M[i] = Math.max(scale, floor)));
      data?.nearest?.fill(0);
      let reached = 0;
      for (let c = 0; c < count; c++) reached += decouple(c, weights, balance);
      return { balance, reached };
    },
  };
}
