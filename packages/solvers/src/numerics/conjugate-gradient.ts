import type { Pass, Values } from "@csalsa/core";
import { type Heap, vectors } from "@csalsa/kernels";

/** When to stop, by the residual's size in the preconditioner's norm. */
export interface Accuracy {
  /** As a share of the first residual. */
  readonly reduction: number;
  /** As a share of √⟨x, Ax⟩ at the start. Both must hold. */
  readonly relative: number;
  readonly mostSteps: number;
}

/** Improves x toward Ax = b, and turns b into the residual. */
export type ConjugateGradient = (x: Values, b: Values, accuracy: Accuracy) => void;

/** Improves x and its residual b − Ax. `enough` gives the squared size to stop at, from that of the first residual. */
export type ConjugateSteps = (x: Values, residual: Values, most: number, enough?: (first: number) => number) => void;

/**
 * Preconditioned conjugate gradients for a symmetric A ≥ 0, with `precondition` near its inverse. A step applies A to a
 * direction once, and then tells `moved` how far along it x went.
 */
export function conjugateSteps(
  heap: Heap,
  length: number,
  apply: Pass,
  precondition: Pass,
  moved?: (distance: number, direction: Values) => void,
): ConjugateSteps {
  const { combine, dot } = vectors(heap, length);
  const [directionScratch, imageScratch] = [heap.scratch(length), heap.scratch(length)];
  return (x, residual, most, enough) => {
    const [direction, image] = [directionScratch.take(), imageScratch.take()];
    precondition(residual, direction);
    let size = dot(residual, direction);
    const least = enough?.(size) ?? 0;
    for (let steps = 1; steps <= most && size > least; steps++) {
      apply(direction, image);
      const curvature = dot(direction, image);
      if (!(curvature > 0)) break;
      combine(x, 1, x, size / curvature, direction);
      combine(residual, 1, residual, -size / curvature, image);
      moved?.(size / curvature, direction);
      if (steps === most) break;
      precondition(residual, image);
      const next = dot(residual, image);
      combine(direction, next / size, direction, 1, image);
      size = next;
    }
    imageScratch.release();
    directionScratch.release();
  };
}

/** The same from a right side, to an accuracy. */
export function conjugateGradient(heap: Heap, length: number, apply: Pass, precondition: Pass): ConjugateGradient {
  const { combine, dot } = vectors(heap, length);
  const [steps, scratch] = [conjugateSteps(heap, length, apply, precondition), heap.scratch(length)];
  const floor = heap.precision === "float64" ? 1e-14 : 2e-7;
  return (x, residual, { reduction, relative, mostSteps }) => {
    const image = scratch.take();
    apply(x, image);
    const energy = dot(x, image);
    combine(residual, 1, residual, -1, image);
    scratch.release();
    steps(x, residual, mostSteps, (size) =>
      Math.max(Math.min(reduction ** 2 * size, relative ** 2 * (energy || size)), floor ** 2 * energy),
    );
  };
}
