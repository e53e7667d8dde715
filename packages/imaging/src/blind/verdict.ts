// Whether a picture can tell its blur, and whether a kernel can be believed.
import { type ComputeOptions, type LinearOp, spaceOf } from "@csalsa/core";
import { convolution, gradient } from "@csalsa/operators";
import { l21, squaredL2 } from "@csalsa/prox";
import { minimize, solve, term } from "@csalsa/solvers";
import type { Scene } from "./alternate.ts";
import type { Level } from "./level.ts";
import { forEachGradient, gradientMoments, type Regions, shrunk } from "./pyramid.ts";
import { coreOf, type Kernel } from "./taps.ts";

/** Edges are sought at this scale, where little noise is left. */
const SCALE = 1 / 3;
/** White noise of σ = 1 has gradients of this variance there. */
const NOISE_THERE = 0.053;

/** The variances of the gradients in the direction that has least, and across it. A ramp has none. */
export function edgeVariances(regions: Regions): [number, number] {
  let [count, down, across, downs, acrosses, mixed] = [0, 0, 0, 0, 0, 0];
  forEachGradient(shrunk(regions, SCALE), (a, b) => {
    [count, down, across] = [count + 1, down + a, across + b];
    [downs, acrosses, mixed] = [downs + a * a, acrosses + b * b, mixed + a * b];
  });
  const [a, b, c] = [downs - down ** 2 / count, acrosses - across ** 2 / count, mixed - (down * across) / count];
  const apart = Math.hypot(a - b, 2 * c);
  return [(a + b - apart) / (2 * count) || 0, (a + b + apart) / (2 * count) || 0];
}

/** The weakest direction needs this many times the variance of the noise, and this share of the strongest's. */
const [OVER_NOISE, OF_STRONGEST] = [2, 0.01];

export function hasEdges({ regions, sigma }: Scene): boolean {
  const [least, most] = edgeVariances(regions);
  return least > OVER_NOISE * NOISE_THERE * sigma ** 2 && least > OF_STRONGEST * most;
}

/** The estimates of six sharp photographs have 0.69 to 0.9 of their light on 2 × 2 pixels. A line of 5 pixels has 0.44. */
const SHARP_CORE = 0.5;

export const isSharp = (kernel: Kernel): boolean => coreOf(kernel) >= SHARP_CORE;

/** A quick restoration by TV, in the units of `withUnitContrast`. */
const TV_WEIGHT = 0.003;
const RUN = { penalty: 0.05, maxIterations: 12, tolerance: 0, lowerBound: false };
/** Its gradients are compared at this scale, at which right and wrong kernels lie furthest apart. */
const COMPARED_AT = 1 / 2;
/** Kernels that did harm reached up to 0.24 on the pictures tried, and useful ones 0.3 or more, the least on tissue. */
const LEAST_GATHERING = 0.28;
/** After a failure a smaller kernel scores some 0.05 more, even if it is no better. */
const LEAST_ON_RETRY = 0.35;

/**
 * Any kernel fits the data, with some picture. But undoing the right one gathers the gradients into edges, whereas
 * undoing a wrong one multiplies them as ringing. So their ℓ½/ℓ2 must fall in proportion as their ℓ1 rises.
 */
export function explains(
  kernel: Kernel,
  { completed: y, counted }: Level,
  retry: boolean,
  compute: ComputeOptions,
): boolean {
  const space = spaceOf(y);
  const problem = minimize(
    term(l21({ weight: TV_WEIGHT }), gradient(space, { axes: [1, 2], boundary: "periodic" }) as LinearOp),
    term(squaredL2({ center: y }), convolution(space, kernel) as LinearOp),
  );
  const [before, after] = [y, solve(problem, { ...compute, ...RUN, start: y }).x].map(({ data }) => {
    const seen = { ...y, data: data.map((value, i) => (counted[i] ? value : NaN)) };
    const [roots, lengths, squares] = gradientMoments(shrunk(seen, COMPARED_AT), [0.5, 1, 2]);
    return { mass: Math.log(lengths), diffusion: Math.log(roots ** 2 / Math.sqrt(squares)) };
  });
  return (
    before.diffusion - after.diffusion >
    (retry ? LEAST_ON_RETRY : LEAST_GATHERING) * Math.max(0, after.mass - before.mass)
  );
}
