// The system G + wBᴴB of a step as the DCT sees it, where G = Σ weightⱼ·RⱼᴴRⱼ. It serves as the preconditioner, and
// predicts the misfit that a weight w would leave.
import { lengthOf, type LinearOp, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { spectrumPasses, vectors } from "@csalsa/kernels";
import { dct } from "@csalsa/operators";
import { cosineModelOf } from "./cosine-model.ts";
import { weightedDiagonal } from "./diagonal.ts";

/** By how much the step with weight w would change ‖e‖², and minus half the derivative of that. */
export type Prediction = (weight: number) => { change: number; slope: number };

export interface CosineSystem {
  /** The w at which both parts have the same mean gain. */
  balance(weights: readonly number[]): number;
  /** The last of the weights is w. */
  invert(weights: readonly number[], residual: Values, out: Values): void;
  /** `pull` is r − Gx, and `gradient` is Bᴴe, which is overwritten. */
  predicting<T>(weights: readonly number[], pull: Values, gradient: Values, use: (predict: Prediction) => T): T;
}

export function cosineSystem(workspace: PlanWorkspace, ops: readonly LinearOp[], data: LinearOp): CosineSystem {
  const { heap } = workspace;
  const [size, length] = [sizeOf(data.domain.shape), lengthOf(data.domain)];
  const [models, own] = [ops.map(cosineModelOf), cosineModelOf(data)];
  const gains = models.map((model) => (typeof model.gains === "number" ? model.gains : heap.copyOf(model.gains)));
  const squares = typeof own.gains === "number" ? heap.allocate(size).fill(own.gains) : heap.copyOf(own.gains);
  const [others, whole] = [weightedDiagonal(heap, size, gains), weightedDiagonal(heap, size, [...gains, squares])];
  const [basis, passes] = [workspace.compile(dct(data.domain)), spectrumPasses(heap, size, length > size)];
  const [pullScratch, rootScratch, { dot, scale }] = [heap.scratch(length), heap.scratch(size), vectors(heap, length)];
  return {
    balance: (weights) => models.reduce((sum, { mean }, j) => sum + weights[j] * mean, 0) / own.mean || 1,
    invert(weights, residual, out) {
      basis.forward(residual, out);
      passes.divide(out, whole.take(weights), 0);
      whole.release();
      basis.adjoint(out, out);
    },
    predicting(weights, pull, gradient, use) {
      const [right, reduced] = [pullScratch.take(), { gains: rootScratch.take(), center: gradient }];
      basis.forward(pull, right);
      basis.forward(gradient, gradient);
      scale(gradient, -1, gradient);
      reduced.gains.set(squares);
      passes.reduce(reduced);
      const [diagonal, before] = [others.take(weights), dot(gradient, gradient)];
      const result = use((weight) => {
        const [after, slope] = passes.secular(right, diagonal, reduced, weight);
        return { change: after - before, slope };
      });
      [others, rootScratch, pullScratch].forEach((scratch) => scratch.release());
      return result;
    },
  };
}
