// The centre of k-space on a grid, from the samples near it: ESPIRiT needs that, and no trajectory gives it.
import { applyUntyped, complexSpace, gather, handOver, lengthOf, multiply, norm, sizeOf } from "@csalsa/core";
import type { Tensor } from "@csalsa/core";
import { crop, fft, gradient, nufft } from "@csalsa/operators";
import { l21, l2Ball } from "@csalsa/prox";
import { minimize, solve, term } from "@csalsa/solvers";
import { epsilonFor } from "../noise/epsilon.ts";
import type { Sampling } from "./sampling.ts";
const E=(k,d)=>+(process.env[k]??d);

const BOX = { slice: E("BOX",24), volume: 16 };
const MARGIN = E("MAR",2);
const FINER = E("FIN",1.3);
const ITERATIONS = E("CI",10);

/** [coils, ...box], from a k-space of [coils, ...samples] with noise σ. */
export function calibrationOf(y: Tensor, { trajectory, shape, coils }: Sampling, sigma: number): Tensor {
  const [rank, count] = [shape.length, sizeOf(y.shape) / coils];
  const box = shape.map((length) => Math.min(length, rank > 2 ? BOX.volume : BOX.slice));
  const frequencyOf = (i: number): Float64Array => trajectory.data.subarray(i * rank, (i + 1) * rank);
  const near = Int32Array.from({ length: count }, (_, i) => i).filter((i) =>
    frequencyOf(i).every((k, axis) => Math.abs(k) <= box[axis] / 2 + MARGIN),
  );
  const rows = (blocks: number, width: number, place: (block: number, i: number) => number): Int32Array =>
    new Int32Array(blocks * width).map((_, i) => place(Math.floor(i / width), i % width));
  const points = gather(trajectory.data, rows(near.length, rank, (j, axis) => near[j] * rank + axis));
  const values = gather(y.data, rows(2 * coils, near.length, (row, j) => row * count + near[j]));
  const center: Tensor = { field: "complex", shape: [coils, near.length], data: values };
  const space = complexSpace([coils, ...box.map((side) => 2*Math.round(FINER * (side/2 + MARGIN)))]);
  const axes = box.map((_, axis) => axis + 1);
  const radius = Math.max(E("RF",0.7)*epsilonFor(sigma, coils * near.length), 1e-4 * norm(center));
  const problem = minimize(
    term(l21({ groupAxes: 2 }), gradient(space, { axes })),
    term(l2Ball({ center: handOver(center), radius }), nufft(space, { trajectory: { field: "real", shape: [near.length, rank], data: points } })),
  );
  const { x } = solve(problem, { tolerance: 0, maxIterations: ITERATIONS, lowerBound: false, precision: "float32" });
  return applyUntyped(multiply([crop(space, { shape: [coils, ...box] }), fft(space, { centered: true, axes })]), x);
}
