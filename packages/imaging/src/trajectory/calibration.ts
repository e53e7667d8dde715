// The centre of k-space on a grid, from the samples near it: ESPIRiT needs that, and no trajectory gives it.
import {
  applyUntyped,
  complexSpace,
  gather,
  handOver,
  InputError,
  multiply,
  norm,
  sizeOf,
  type Tensor,
} from "@csalsa/core";
import { crop, fft, gradient, nufft } from "@csalsa/operators";
import { l21, l2Ball } from "@csalsa/prox";
import { minimize, solve, term } from "@csalsa/solvers";
import { kindOf, samplesAt } from "../coils/calibration.ts";
import type { Sampling } from "./sampling.ts";

/** Few spokes or turns determine no more than this. 24 gave the same pictures, and took half as long again. */
const BOX = { slice: 20, volume: 14 };
/** Samples this many cycles beyond the box still bear on it. */
const MARGIN = 2;
/** The small picture has this many times the frequencies of its samples, so that none wraps around to the other side. */
const FINER = 1.3;
/** A sparse spiral is 1.6 dB worse with 2 iterations, and no better with 30. */
const ITERATIONS = 8;
/** With one sample for this many frequencies of the box, or fewer, it is mostly guessed. */
const SPARSEST = 4;
/** A fit leaves about this share of the noise. */
const LEFT = 0.7;
/** The misfit that is allowed without noise, as a share of the samples. */
const LEAST_RADIUS = 1e-3;

/** [coils, ...box], from a k-space of [coils, ...samples] with noise σ. The coils share their edges in a small TV solve. */
export function calibrationOf(y: Tensor, { trajectory, shape, coils, radii }: Sampling, sigma: number): Tensor {
  const rank = shape.length;
  const box = shape.map((length) => Math.min(length, BOX[kindOf(shape)]));
  const near = Int32Array.from(radii.keys()).filter((i) =>
    box.every((side, axis) => Math.abs(trajectory.data[i * rank + axis]) <= side / 2 + MARGIN),
  );
  if (near.length < sizeOf(box) / SPARSEST) {
    throw new InputError(
      `estimating coils needs samples about the centre of k-space, but the central ${box.join(" × ")} frequencies have ` +
        `${near.length}; give the maps, and check that the trajectory is centred on zero`,
    );
  }
  const places = new Int32Array(near.length * rank).map((_, i) => near[Math.floor(i / rank)] * rank + (i % rank));
  const points: Tensor = { field: "real", shape: [near.length, rank], data: gather(trajectory.data, places) };
  const center = samplesAt(y, near);
  const space = complexSpace([coils, ...box.map((side) => 2 * Math.round(FINER * (side / 2 + MARGIN)))]);
  const axes = box.map((_, axis) => axis + 1);
  const radius = Math.max(LEFT * sigma * Math.sqrt(coils * near.length), LEAST_RADIUS * norm(center));
  const problem = minimize(
    term(l21({ groupAxes: 2 }), gradient(space, { axes })),
    term(l2Ball({ center: handOver(center), radius }), nufft(space, { trajectory: points })),
  );
  const { x } = solve(problem, { tolerance: 0, maxIterations: ITERATIONS, lowerBound: false, precision: "float32" });
  return applyUntyped(multiply([crop(space, { shape: [coils, ...box] }), fft(space, { centered: true, axes })]), x);
}
