// Stands a periodic filter in for each Gramian that is nearly the same everywhere, and a number for the others.
import {
  adjoint,
  applyUntyped,
  dot,
  gramianOf,
  isScalar,
  lengthOf,
  type LinearOp,
  lowerProduct,
  magnitude,
  memoize,
  type Pass,
  type PlanWorkspace,
  randomTensor,
  sizeOf,
  type Space,
  stridesOf,
  zeros,
} from "@csalsa/core";
import { spectrumPasses, type Values } from "@csalsa/kernels";
import { fourierBasis } from "@csalsa/operators";
import { weightedDiagonal } from "./diagonal.ts";

/** A filter's gain is kept above this share of its mean, so that a zero of the estimate does no harm. */
const FLOOR = 1e-4;

const basisOn = (space: Space): LinearOp => fourierBasis(space, [...space.shape.keys()]);

/** The gain of the response to an impulse at the centre, which a triangular window keeps from ringing. */
function filterOf(gramian: LinearOp): Float64Array {
  const { shape } = gramian.domain;
  const [strides, size, basis] = [stridesOf(shape), sizeOf(shape), basisOn(gramian.domain)];
  const impulse = zeros(gramian.domain);
  impulse.data[shape.reduce((index, length, axis) => index + (length >> 1) * strides[axis], 0)] = 1;
  const response = applyUntyped(gramian, impulse);
  shape.forEach((length, axis) => {
    const centre = length >> 1;
    for (let i = 0; i < response.data.length; i++) {
      const index = Math.floor((i % size) / strides[axis]) % length;
      response.data[i] *= 1 - Math.abs(index - centre) / (centre + 1);
    }
  });
  const [gains, flat] = [response, impulse].map((each) => magnitude(applyUntyped(basis, each)).data);
  return gains.map((gain, i) => gain / flat[i]);
}

/** Whichever of the two predicts the Gramian better on a random vector. */
const modelOf = memoize((op: LinearOp): Float64Array | number => {
  const form = gramianOf(op);
  if (form && isScalar(form)) return form.shift;
  const [gramian, probe] = [lowerProduct(adjoint(op), op), randomTensor(op.domain, 1)];
  const image = applyUntyped(gramian, probe);
  const mean = dot(probe.data, image.data) / dot(probe.data, probe.data);
  if (op.domain.shape.length === 0) return mean;
  const gains = filterOf(gramian);
  const [before, after] = [probe, image].map((each) => applyUntyped(basisOn(op.domain), each).data);
  const error = (gain: (i: number) => number): number =>
    after.reduce((sum, value, i) => sum + (value - gain(i % gains.length) * before[i]) ** 2, 0);
  return error((i) => gains[i]) < error(() => mean) ? gains.map((gain) => gain + FLOOR * mean) : mean;
});

/** An approximate inverse of Σ weightⱼ·RⱼᴴRⱼ. It reads `weights` at each call. */
export function preconditioner(workspace: PlanWorkspace, ops: readonly LinearOp[], weights: readonly number[]): Pass {
  const { heap } = workspace;
  const models = ops.map(modelOf).map((model) => (typeof model === "number" ? model : heap.copyOf(model)));
  const basis = models.some((model) => typeof model !== "number") ? basisOn(ops[0].domain) : undefined;
  const space = basis?.codomain ?? ops[0].domain;
  const size = sizeOf(space.shape);
  const diagonals = weightedDiagonal(heap, size, models);
  const { divide } = spectrumPasses(heap, size, space.field === "complex");
  function divideByModel(values: Values): void {
    divide(values, diagonals.take(weights), 0);
    diagonals.release();
  }
  if (!basis) {
    return (r, out) => {
      out.set(r);
      divideByModel(out);
    };
  }
  const [transform, scratch] = [workspace.compile(basis), heap.scratch(lengthOf(space))];
  return (r, out) => {
    const spectrum = scratch.take();
    transform.forward(r, spectrum);
    divideByModel(spectrum);
    transform.adjoint(spectrum, out);
    scratch.release();
  };
}
