import type { Heap, Values } from "../heap.ts";
import { product, type Sizes } from "../shape.ts";
import { type Kind, type Pass, pass } from "./pass.ts";
import { halfShape } from "./sizes.ts";

/** A transform between heap arrays. Neither direction changes its input, unless that is also its output. */
export interface Transform {
  forward(x: Values, out: Values): void;
  inverse(y: Values, out: Values): void;
}

/** Its input and output must not overlap. */
export interface RealTransform extends Transform {
  /** `inverse`, working in y itself and not in a temporary. */
  consumingInverse(y: Values, out: Values): void;
}

const unitaryScale = (shape: Sizes, axes: Sizes): number => 1 / Math.sqrt(product(axes.map((axis) => shape[axis])));

const passesAlong = (heap: Heap, kind: Kind, shape: Sizes, axes: Sizes): Pass[] =>
  axes.map((axis) => pass(heap, kind, shape, axis)).reverse();

/** The first pass scales and moves the values from x to y; the others work in place. */
function runAll(passes: Pass[], x: number, y: number, plane: number, scale: number): void {
  for (let i = 0; i < passes.length; i++) passes[i](i === 0 ? x : y, plane, y, plane, i === 0 ? scale : 1);
}

/** Exchanging real and imaginary parts before and after a DFT inverts it. */
function runAllInverse(passes: Pass[], x: number, y: number, plane: number, scale: number): void {
  runAll(passes, x + plane, y + plane, -plane, scale);
}

/** The unitary DFT along `axes` (sorted, not empty), with zero frequency first. It may work in place. */
export function complexFft(heap: Heap, shape: Sizes, axes: Sizes): Transform {
  const passes = passesAlong(heap, "complex", shape, axes);
  const plane = product(shape) * heap.bytesPerValue;
  const scale = unitaryScale(shape, axes);
  return {
    forward: (x, out) => runAll(passes, x.byteOffset, out.byteOffset, plane, scale),
    inverse: (y, out) => runAllInverse(passes, y.byteOffset, out.byteOffset, plane, scale),
  };
}

/**
 * The unitary DFT of a real array, on {@link halfShape}, as an isometry: values whose mirror images are left out are
 * multiplied by √2. `inverse` is the adjoint.
 */
export function realFft(heap: Heap, shape: Sizes, axes: Sizes): RealTransform {
  const half = halfShape(shape, axes);
  const halved = axes[axes.length - 1];
  const toHalf = pass(heap, "toHalf", shape, halved);
  const fromHalf = pass(heap, "fromHalf", shape, halved);
  const others = passesAlong(heap, "complex", half, axes.slice(0, -1));
  const scratch = others.length > 0 ? heap.scratch(2 * product(half)) : undefined;
  const plane = product(half) * heap.bytesPerValue;
  const scale = Math.SQRT1_2 * unitaryScale(shape, axes);
  function invert(y: Values, spectrum: Values, out: Values): void {
    runAllInverse(others, y.byteOffset, spectrum.byteOffset, plane, 1);
    fromHalf(spectrum.byteOffset, plane, out.byteOffset, 0, scale);
  }
  return {
    forward(x, out) {
      toHalf(x.byteOffset, 0, out.byteOffset, plane, scale);
      runAll(others, out.byteOffset, out.byteOffset, plane, 1);
    },
    inverse(y, out) {
      invert(y, scratch?.take() ?? y, out);
      scratch?.release();
    },
    consumingInverse: (y, out) => invert(y, y, out),
  };
}

/** The orthonormal DCT-II of a real array along `axes`. Its inverse is the DCT-III. It may work in place. */
export function dct(heap: Heap, shape: Sizes, axes: Sizes): Transform {
  const forward = passesAlong(heap, "toCosines", shape, axes);
  const inverse = passesAlong(heap, "fromCosines", shape, axes);
  const scale = Math.SQRT1_2 ** axes.length * unitaryScale(shape, axes);
  return {
    forward: (x, out) => runAll(forward, x.byteOffset, out.byteOffset, 0, scale),
    inverse: (y, out) => runAll(inverse, y.byteOffset, out.byteOffset, 0, scale),
  };
}
