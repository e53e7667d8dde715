// Filtered back-projection: x = Rᴴ(w · h ∗ y), for the ramp filter h and the share w of the half turn that a view has.
import { adjoint, applyUntyped, type LinearOp, type Tensor } from "@csalsa/core";
import { convolution } from "@csalsa/operators";

/** Half of the gaps to its neighbours for each angle. The widest gap may be a missing wedge, so it counts as the next. */
export function sharesOf(radians: readonly number[], period: number): number[] {
  const turned = radians.map((angle) => angle - period * Math.floor(angle / period));
  const order = [...turned.keys()].sort((a, b) => turned[a] - turned[b]);
  const gaps = order.map((view, k) => (turned[order[k + 1]] ?? turned[order[0]] + period) - turned[view]);
  const widest = gaps.toSorted((a, b) => b - a)[1] ?? period;
  const shares = new Array<number>(order.length);
  order.forEach((view, k) => (shares[view] = (Math.min(gaps.at(k - 1)!, widest) + Math.min(gaps[k], widest)) / 2));
  return shares;
}

/** The band-limited ramp |ω|/2π under Hann's window, with a tap for every distance between two bins. */
function rampFilter(bins: number): Tensor<"real"> {
  const ramp = (k: number): number => (k === 0 ? 1 / 4 : k % 2 === 0 ? 0 : -1 / (Math.PI * k) ** 2);
  const hann = (k: number): number => ramp(k) / 2 + (ramp(k - 1) + ramp(k + 1)) / 4;
  const data = Float64Array.from({ length: 2 * bins - 1 }, (_, i) => hann(i - bins + 1));
  return { field: "real", shape: [data.length], data };
}

/** Zeroes, in place, the pixels further than `radius` from the axis. */
function keepDisk({ shape, data }: Tensor, radius: number): void {
  const [height, width] = shape.slice(-2);
  for (let i = 0; i < data.length; i++) {
    const [x, y] = [(i % width) - (width >> 1), (Math.floor(i / width) % height) - (height >> 1)];
    if (x * x + y * y > radius * radius) data[i] = 0;
  }
}

/** `projector` is the `radon` of these angles. The picture is zero beyond the detector's reach. */
export function filteredBackProjection(
  projector: LinearOp,
  sinogram: Tensor,
  radians: readonly number[],
  center: number,
): Tensor {
  const [views, bins] = sinogram.shape.slice(-2);
  const filtered = applyUntyped(convolution(projector.codomain, rampFilter(bins), { boundary: "zero" }), sinogram);
  const shares = sharesOf(radians, Math.PI);
  for (let i = 0; i < filtered.data.length; i++) filtered.data[i] *= shares[Math.floor(i / bins) % views];
  const picture = applyUntyped(adjoint(projector), filtered);
  keepDisk(picture, Math.max(center, bins - 1 - center));
  return picture;
}
