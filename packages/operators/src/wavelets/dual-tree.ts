// Kingsbury's dual tree. Along each axis, two orthogonal wavelet transforms a and b are half a coefficient apart at
// every level, so that ψₐ ± iψ_b is nearly analytic. With d axes there are 2ᵈ trees t ∈ {0, 1}ᵈ, and for each choice of
// signs s one array of complex coefficients Σₜ (Π (i·sₖ)^tₖ) Wₜx. That mixing is unitary up to a factor.
import {
  adjoint,
  defineBuiltInOperator,
  lengthOf,
  type LinearOp,
  makeSpace,
  planesOf,
  sizeOf,
  type Space,
  type Values,
} from "@csalsa/core";
import { type Heap, orthogonalWavelet, vectors } from "@csalsa/kernels";
import { takingAxes } from "../taking-axes.ts";
import { checkedWaveletOptions, type HaarOptions } from "./analysis.ts";
import { SCALING_FILTERS } from "./filters.ts";

/**
 * The Q-shift filter of 14 taps, a quarter of a sample before its middle. The usual table is moved by less than 10⁻⁶,
 * by Newton's method, to be orthonormal to rounding and to give a constant no details.
 */
const Q_SHIFT = [
  0.0032531312139584528, -0.0038831997181280925, 0.03466023431107913, -0.038872687863654, -0.11720401574999344,
  0.27529547986449615, 0.7561455341226786, 0.568810533988455, 0.011865973985478022, -0.1067116881624149,
  0.02382537865039994, 0.01702521969009438, -0.00543945534705319, -0.004556876612301051,
];

export type DualTreeOptions = Omit<HaarOptions, "undecimated">;

/** The complex coefficients of arrays in `X`, with the orientations on a new first axis. */
export type DualTreeSpace<X extends Space> = Space<"complex", readonly [number, ...X["shape"]], "coefficients">;

/** At the first level tree b is one sample later than tree a, and at the others half a sample. */
function filterOf(later: boolean, level: number): readonly number[] {
  if (level > 0) return later ? Q_SHIFT.toReversed() : Q_SHIFT;
  return later ? [0, ...SCALING_FILTERS.sym5, 0] : [...SCALING_FILTERS.sym5, 0, 0];
}

const countBits = (bits: number): number => (bits === 0 ? 0 : (bits & 1) + countBits(bits >> 1));

/** For a real array the signs s and −s give conjugates, so the sign of the last axis stays positive. */
const orientationsOf = (space: Space, axes: readonly number[]): number => 2 ** (axes.length - 1) * planesOf(space);

/** Plane `to` of the coefficients gets `weight` times plane `from` of a tree's. Bit k of a tree or of signs is axis k. */
function sharesOf(
  tree: number,
  planes: number,
  orientations: number,
  gain: number,
): Record<"from" | "to" | "weight", number>[] {
  return Array.from({ length: orientations * planes }, (_, i) => {
    const [signs, from] = [i % orientations, Math.floor(i / orientations)];
    const quarterTurns = from + countBits(tree) + 2 * countBits(tree & signs);
    return { from, to: (quarterTurns % 2) * orientations + signs, weight: quarterTurns % 4 < 2 ? gain : -gain };
  });
}

function prepareTrees(
  heap: Heap,
  space: Space,
  axes: number[],
  levels: number,
): Record<"forward" | "adjoint", (input: Values, out: Values) => void> {
  const [size, count, orientations] = [sizeOf(space.shape), 2 ** axes.length, orientationsOf(space, axes)];
  const trees = Array.from({ length: count }, (_, tree) => ({
    ...orthogonalWavelet(heap, space.shape, axes, levels, (level, axis) =>
      filterOf(((tree >> axes.indexOf(axis)) & 1) === 1, level),
    ),
    shares: sharesOf(tree, planesOf(space), orientations, 1 / Math.sqrt(count * orientations)),
  }));
  const [treeScratch, partScratch] = [heap.scratch(lengthOf(space)), heap.scratch(lengthOf(space))];
  const [plane, whole] = [vectors(heap, size), vectors(heap, lengthOf(space))];
  function addPlane(out: Values, to: number, weight: number, input: Values, from: number): void {
    const target = out.subarray(to * size);
    plane.combine(target, 1, target, weight, input.subarray(from * size));
  }
  return {
    forward(x, out) {
      const own = treeScratch.take();
      out.fill(0);
      for (const { forward, shares } of trees) {
        forward(x, own);
        for (const { from, to, weight } of shares) addPlane(out, to, weight, own, from);
      }
      treeScratch.release();
    },
    adjoint(y, out) {
      const [own, part] = [treeScratch.take(), partScratch.take()];
      out.fill(0);
      for (const { inverse, shares } of trees) {
        own.fill(0);
        for (const { from, to, weight } of shares) addPlane(own, from, weight, y, to);
        inverse(own, part);
        whole.combine(out, 1, out, 1, part);
      }
      partScratch.release();
      treeScratch.release();
    },
  };
}

/**
 * The dual-tree complex wavelet transform, as a periodic Parseval frame. The moduli of its coefficients hardly change
 * with a shift, and it tells the two diagonals apart. Each orientation is laid out as `waveletAnalysis` is.
 */
export function dualTreeAnalysis<X extends Space>(
  space: X,
  options: DualTreeOptions = {},
): LinearOp<X, DualTreeSpace<X>> {
  const { levels, axes } = checkedWaveletOptions("dual-tree", space, options);
  const shape = [orientationsOf(space, axes), ...space.shape];
  const op = defineBuiltInOperator({
    name: "dualTreeAnalysis",
    adjointName: "dualTreeSynthesis",
    key: `dual tree levels ${levels} axes ${axes}`,
    domain: space,
    codomain: makeSpace("complex", shape, "coefficients") as Space as DualTreeSpace<X>,
    structure: { gramian: 1 },
    prepare: ({ heap }) => prepareTrees(heap, space, axes, levels),
  });
  return takingAxes(op, axes, (whole, moved) => dualTreeAnalysis(whole, { levels, axes: moved }));
}

/** From complex coefficients to an array in `space`: the adjoint of {@link dualTreeAnalysis}, which it undoes. */
export function dualTreeSynthesis<X extends Space>(
  space: X,
  options: DualTreeOptions = {},
): LinearOp<DualTreeSpace<X>, X> {
  return adjoint(dualTreeAnalysis(space, options));
}
