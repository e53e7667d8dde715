import { pass } from "../fft/pass.ts";
import { nufftKernels } from "../generated/nufft.ts";
import type { Heap, Values } from "../heap.ts";
import { product, type Sizes } from "../shape.ts";
import { task } from "../task.ts";

/** Works on the spectrum of one picture, in place. */
export type SpectrumWork = (cells: Values, picture: number) => void;

/**
 * The unscaled DFT of each of a run of complex pictures, padded with zeros to `grid`, with the origin at ⌊n/2⌋. Each
 * axis is padded just before its own transform, so that no line of zeros is transformed. Pictures take turns on one
 * grid, which then stays in cache.
 *
 * `work` is given each spectrum, which is zero if there is no `input`. With an `out`, the adjoint then takes it back.
 */
export function paddedFft(
  heap: Heap,
  shape: Sizes,
  grid: Sizes,
): (input: Values | undefined, work: SpectrumWork, out?: Values) => void {
  const bytes = heap.bytesPerValue;
  const stages = shape.map((length, axis) => {
    const [blocks, inner] = [product(shape.slice(0, axis)), product(grid.slice(axis + 1))];
    const [padder, cropper] = (["pad", "crop"] as const).map((name) =>
      task(heap, nufftKernels, name, blocks, grid[axis] * inner),
    );
    const [small, large, cut] = [length, grid[axis], length >> 1].map((count) => count * inner * bytes);
    const [transform, plane] = [pass(heap, "complex", [blocks, grid[axis], inner], 1), blocks * large];
    return {
      plane,
      forward(from: number, fromPlane: number, to: number): void {
        padder(from, to, small, large, cut);
        padder(from + fromPlane, to + plane, small, large, cut);
        transform(to, plane, to, plane, 1);
      },
      adjoint(from: number, to: number, toPlane: number): void {
        // Exchanging real and imaginary parts before and after a DFT inverts it.
        transform(from + plane, -plane, from + plane, -plane, 1);
        cropper(from, to, small, large, cut);
        cropper(from + plane, to + toPlane, small, large, cut);
      },
    };
  });
  // Even and odd stages have an array each.
  const scratches = [0, 1].map((axis) => heap.scratch((2 * (stages[axis]?.plane ?? 0)) / bytes));
  const [last, pictureBytes] = [stages.length - 1, product(shape) * bytes];
  return (input, work, out) => {
    const arrays = scratches.map((scratch) => scratch.take());
    const plane = (input ?? (out as Values)).byteLength / 2;
    const at = (axis: number): number => arrays[axis % 2].byteOffset;
    for (let picture = 0, offset = 0; offset < plane; picture++, offset += pictureBytes) {
      if (input) stages[last].forward(input.byteOffset + offset, plane, at(last));
      for (let axis = last - 1; input && axis >= 0; axis--) {
        stages[axis].forward(at(axis + 1), stages[axis + 1].plane, at(axis));
      }
      work(input ? arrays[0] : arrays[0].fill(0), picture);
      for (let axis = 0; out && axis < last; axis++)
        stages[axis].adjoint(at(axis), at(axis + 1), stages[axis + 1].plane);
      if (out) stages[last].adjoint(at(last), out.byteOffset + offset, plane);
    }
    scratches[1].release();
    scratches[0].release();
  };
}
