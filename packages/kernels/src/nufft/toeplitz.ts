import { fastSize } from "../fft/sizes.ts";
import type { Heap, Values } from "../heap.ts";
import type { Sizes } from "../shape.ts";
import { multiplier } from "../vectors.ts";
import { paddedFft } from "./padded.ts";

/** A grid on which no two distances between pixels fall together. */
export const toeplitzShape = (shape: Sizes): number[] => shape.map((length) => fastSize(2 * length - 1));

/**
 * Convolves each of a run of complex pictures with a Hermitian kernel as wide as two of them, without wrapping around.
 * `gains` is the kernel's DFT on {@link toeplitzShape}, over the number of its cells. It may work in place.
 */
export function toeplitzFilter(heap: Heap, shape: Sizes, gains: Float64Array): (input: Values, out: Values) => void {
  const [transform, factors] = [paddedFft(heap, shape, toeplitzShape(shape)), heap.copyOf(gains)];
  const multiply = multiplier(heap, gains.length);
  return (input, out) => transform(input, (cells) => multiply(cells, cells, factors), out);
}
