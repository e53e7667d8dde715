// The noise of samples along a trajectory. Where they lie closer than a picture of limited width needs, some
// combinations of them hold nothing else: along an oversampled readout, and where paths meet in the centre.
import { dot, type Tensor, zeros } from "@csalsa/core";
import { samplesAt } from "../coils/calibration.ts";
import { noiseOfSamples } from "../noise/k-space.ts";
import { median } from "../noise/median.ts";
import { hasRoom } from "./readout.ts";
import type { Sampling } from "./sampling.ts";

export interface SampledNoise {
  readonly sigma: number;
  /** Whether σ is that of noise alone. Otherwise it holds fine detail too, and is a first guess. */
  readonly sure: boolean;
  /** Many samples of noise alone, as [coils, count], if the readout gives them. */
  readonly scan?: Tensor;
}

/** The share of the samples, furthest from the centre, in which the signal is weakest. */
const OUTER_SHARE = 0.2;
/** The eighth difference, scaled so that white noise keeps its variance. */
const HIGH_PASS = /* @__PURE__ */ [1, -8, 28, -56, 70, -56, 28, -8, 1].map((tap) => tap / Math.sqrt(12870));
/** Steps up to this many cycles are oversampled: at 0.5, that filter leaves 14% of the picture's edge and none of its centre. */
const OVERSAMPLED = 0.6;
/** So many samples nearest to the centre are fitted, and so many values of them must be left over, for σ within 10%. */
const [CENTRAL, LEAST_SPARE] = [320, 32];
/** An estimate that is this many times the other holds more than noise. */
const AGREE = 1.5;
/** The fit is exact to about the root of this, as a share of the centre's size. */
const NEGLIGIBLE = 1e-12;

/** The outer samples without what a picture can give, if the readout is oversampled there. A spiral's may be so only inside. */
function highPassed(y: Tensor, { readout, trajectory, shape }: Sampling, outer: Int32Array): Tensor | undefined {
  if (!readout || readout.length < 2 * HIGH_PASS.length || y.shape[0] * outer.length < CENTRAL) return undefined;
  const [reach, rank, k] = [HIGH_PASS.length - 1, shape.length, trajectory.data];
  const firsts = outer.map((i) => (hasRoom(i, readout, reach) ? i : i - reach * readout.stride));
  const stepAfter = (i: number): number =>
    Math.hypot(...shape.map((_, axis) => k[(i + readout.stride) * rank + axis] - k[i * rank + axis]));
  if (median(Float64Array.from(firsts, stepAfter)) > OVERSAMPLED) return undefined;
  const filtered = zeros({ field: "complex", shape: [y.shape[0], firsts.length] });
  HIGH_PASS.forEach((tap, j) => {
    const moved = firsts.map((i) => i + j * readout.stride);
    samplesAt(y, moved).data.forEach((value, i) => (filtered.data[i] += tap * value));
  });
  return filtered;
}

/** Takes from a vector its part along each of some orthonormal ones. */
function withoutParts(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (const unit of basis) {
    const part = dot(unit, vector);
    for (let i = 0; i < vector.length; i++) vector[i] -= part * unit[i];
  }
  return vector;
}

const sinc = (t: number): number => (t === 0 ? 1 : Math.sin(Math.PI * t) / (Math.PI * t));

/** An orthonormal basis of what any picture can give at these frequencies: the range of Π sinc(k − k′), by Cholesky's method. */
function signalBasis(points: readonly Float64Array[]): Float64Array[] {
  const left = new Float64Array(points.length).fill(1);
  const [columns, basis]: Float64Array[][] = [[], []];
  for (let largest = 1; largest > NEGLIGIBLE; largest = Math.max(...left)) {
    const pivot = left.indexOf(largest);
    const column = left.map((_, i) => points[i].reduce((all, k, axis) => all * sinc(k - points[pivot][axis]), 1));
    for (const earlier of columns) for (let i = 0; i < left.length; i++) column[i] -= earlier[pivot] * earlier[i];
    for (let i = 0; i < left.length; i++) left[i] -= (column[i] /= Math.sqrt(largest)) ** 2;
    columns.push(column);
    const rest = withoutParts(column.slice(), basis);
    const length = Math.sqrt(dot(rest, rest));
    basis.push(rest.map((value) => value / length));
  }
  return basis;
}

/** From what no picture explains of the central samples. Infinite if any would do. */
function noiseOfCentre(y: Tensor, { trajectory, shape }: Sampling, central: Int32Array): number {
  const [rank, count] = [shape.length, central.length];
  const basis = signalBasis(Array.from(central, (i) => trajectory.data.subarray(i * rank, (i + 1) * rank)));
  const [{ data }, spare] = [samplesAt(y, central), y.shape[0] * (count - basis.length)];
  for (let at = 0; at < data.length; at += count) withoutParts(data.subarray(at, at + count), basis);
  return spare < LEAST_SPARE ? Infinity : Math.sqrt(dot(data, data) / spare);
}

/** Of a k-space of [coils, ...samples]. Each estimate can only be too high, as by a trajectory that is slightly off. */
export function noiseAlong(y: Tensor, sampling: Sampling): SampledNoise {
  const { radii } = sampling;
  const order = Int32Array.from(radii.keys()).sort((a, b) => radii[a] - radii[b]);
  const outer = order.subarray(Math.floor((1 - OUTER_SHARE) * order.length));
  const scan = highPassed(y, sampling, outer);
  const ofOuter = noiseOfSamples(scan ?? samplesAt(y, outer));
  const ofCentre = noiseOfCentre(y, sampling, order.subarray(0, CENTRAL));
  const sure = !!scan || ofCentre < AGREE * ofOuter;
  return { sigma: Math.min(ofOuter, ofCentre), sure, scan: ofOuter < AGREE * ofCentre ? scan : undefined };
}

/** The norm that the k-space would have on a grid: the samples in each shell stand for all of its cells. */
export function griddedNorm({ shape: [coils], data }: Tensor, { radii, shape }: Sampling): number {
  const shells = Math.round(radii.reduce((a, b) => Math.max(a, b))) + 1;
  const [counts, powers] = [new Float64Array(shells), new Float64Array(shells)];
  for (let i = 0; i < data.length; i++) {
    const shell = Math.round(radii[i % radii.length]);
    counts[shell] += 0.5 / coils;
    powers[shell] += data[i] ** 2;
  }
  const ball = (radius: number): number => [2, Math.PI, (4 * Math.PI) / 3][shape.length - 1] * radius ** shape.length;
  const cells = (shell: number): number => ball(shell + 0.5) - ball(Math.max(0, shell - 0.5));
  return Math.sqrt(powers.reduce((sum, power, shell) => sum + (power && (power * cells(shell)) / counts[shell]), 0));
}
