// The axis from the centres of mass of parallel views, which lie at center + a·cos θ + b·sin θ. It holds for any angles,
// but only if the detector sees all of the object.
import { dot } from "@csalsa/core";
import { deflate, extend } from "../noise/moments.ts";
import type { AxisEstimate } from "./opposite.ts";
import { arcOf, type Scan } from "./scan.ts";

/** The centre of mass of a view above a straight ground between these levels. */
function centerOfMass(view: Float64Array, left: number, right: number): number {
  let [mass, moment] = [0, 0];
  for (let i = 0; i < view.length; i++) {
    const value = view[i] - left - ((right - left) * i) / (view.length - 1);
    mass += value;
    moment += i * value;
  }
  return moment / mass;
}

/** `air` is the level at the two ends of the detector. What it changes counts as error, since it may not be straight. */
export function followMass(sinogram: Float64Array, scan: Scan, air: readonly number[]): AxisEstimate | undefined {
  const { views, angles } = arcOf(scan.radians);
  const waves: Float64Array[] = [];
  for (const wave of [Math.cos, Math.sin]) extend(waves, Float64Array.from(angles, wave));
  const constant = new Float64Array(views.length).fill(1);
  const length = deflate(constant, waves);
  const [plain, centers] = [[0, 0], air].map(([left, right]) =>
    Float64Array.from(views, (row) =>
      centerOfMass(sinogram.subarray(row * scan.bins, (row + 1) * scan.bins), left, right),
    ),
  );
  const [rough, center] = [plain, centers].map((each) => dot(constant, each) / length ** 2);
  const misses = centers.map((each) => each - center);
  const variance = deflate(misses, waves) ** 2 / (views.length - 3);
  // Misses that neighbouring views share do not average out.
  const shared = Math.max(0, dot(misses.subarray(1), misses) / dot(misses, misses) || 0);
  const error = Math.hypot(Math.sqrt((variance * (1 + shared)) / (1 - shared)) / length, rough - center);
  return error < Infinity && center >= 0 && center <= scan.bins - 1 ? { center, error } : undefined;
}
