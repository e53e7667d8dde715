import {
  adjoint,
  applyUntyped,
  complexSpace,
  defineBuiltInOperator,
  describeSpace,
  InputError,
  lazy,
  type LinearOp,
  makeSpace,
  multiply,
  requireAllFinite,
  requireTensor,
  type Shape,
  sizeOf,
  type Space,
  type Tensor,
  zeros,
} from "@csalsa/core";
import { gridding, griddingTables, toeplitzFilter, toeplitzShape } from "@csalsa/kernels";
import { fftshift } from "./fft.ts";
import { fourierBasis } from "./fourier-basis.ts";
import { toComplex } from "./to-complex.ts";

export interface NufftOptions {
  /**
   * Real, of shape [...samples, d], with one column for each of the last d ≤ 3 axes of the space, in their order. The
   * unit is one cycle across the array, so the frequencies of `fft` are the whole numbers from −n/2 to n/2.
   */
  readonly trajectory: Tensor;
}

/**
 * AᴴA convolves with t(l) = Σⱼ exp(2πi fⱼ·l)/n over the distances l between pixels. That is the adjoint of a NUFFT twice
 * as wide, applied to ones.
 */
function toeplitzGains(shape: Shape, frequencies: Float64Array): Float64Array {
  const [wide, count] = [complexSpace(toeplitzShape(shape)), frequencies.length / shape.length];
  const sampling = sampler(wide, wide.shape.length, [count], frequencies);
  const ones = zeros(sampling.codomain);
  ones.data.fill(1 / sizeOf(shape), 0, count);
  const toGains = multiply([fourierBasis(wide, [...shape.keys()]), adjoint(fftshift(wide)), adjoint(sampling)]);
  return applyUntyped(toGains, ones).data.slice(0, sizeOf(wide.shape));
}

function toeplitz(space: Space, shape: Shape, frequencies: Float64Array): LinearOp {
  const gains = lazy(() => toeplitzGains(shape, frequencies));
  return defineBuiltInOperator({
    ...{ name: "toeplitzFilter", adjointName: "toeplitzFilter", domain: space, codomain: space },
    prepare({ heap }) {
      const filter = toeplitzFilter(heap, shape, gains());
      return { forward: filter, adjoint: filter, inPlace: true };
    },
  });
}

/** From a complex space. The `frequencies` are in cycles for each pixel. */
function sampler(space: Space, rank: number, samples: Shape, frequencies: Float64Array): LinearOp {
  const [leading, shape] = [space.shape.slice(0, -rank), space.shape.slice(-rank)];
  const tables = lazy(() => griddingTables(shape, frequencies));
  return defineBuiltInOperator({
    name: "nufft",
    domain: space,
    codomain: makeSpace("complex", [...leading, ...samples], "signal"),
    shiftInvariant: true,
    normal: lazy(() => toeplitz(space, shape, frequencies)),
    prepare: ({ heap }) => gridding(heap, tables(), sizeOf(leading)),
  });
}

/**
 * The centred, unitary DFT at any frequencies k, to a relative error of 10⁻⁵:
 *
 *     y(k) = Σₚ x[p]·exp(−2πi Σₐ kₐ(pₐ − ⌊nₐ/2⌋)/nₐ) / √(Πₐ nₐ)
 *
 * It maps [...leading, n₁, …] to [...leading, ...samples], so axes such as coils are carried along. The adjoint is exact.
 * Plans apply its Gramian as one filter, at a cost that does not depend on the number of samples.
 */
export function nufft<X extends Space>(
  space: X,
  options: NufftOptions,
): LinearOp<X, Space<"complex", Shape, "signal">> {
  const trajectory = options?.trajectory;
  requireTensor("nufft: trajectory", trajectory);
  const rank = trajectory.shape.at(-1) ?? 0;
  if (trajectory.field !== "real" || trajectory.shape.length < 2 || rank > Math.min(3, space.shape.length)) {
    throw new InputError(
      `nufft: trajectory must be real [...samples, d], with a column for each of the last d ≤ 3 axes of ` +
        `${describeSpace(space)}, but is ${describeSpace(trajectory)}`,
    );
  }
  requireAllFinite("nufft: trajectory", trajectory.data);
  const lengths = space.shape.slice(-rank);
  const frequencies = trajectory.data.map((k, i) => k / lengths[i % rank]);
  const embedding = space.field === "real" ? [toComplex(space as Space<"real">)] : [];
  const sampling = sampler(embedding[0]?.codomain ?? space, rank, trajectory.shape.slice(0, -1), frequencies);
  return multiply([sampling, ...embedding]) as LinearOp as LinearOp<X, Space<"complex", Shape, "signal">>;
}
