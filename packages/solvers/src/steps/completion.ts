// Finds the missing data: the change d, zero where data were observed, that minimises ⟨c − d, S(c − d)⟩ for the filter
// S = 1/(1 + λκ). Each step searches along the preconditioned residual and the step before it. That is conjugate
// gradients, whose last direction carries over from one x-step to the next. A step costs one pair of transforms.
import { lengthOf, planesOf, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { gatherer, type MisfitPasses, vectors } from "@csalsa/kernels";
import { roundingOf } from "../numerics/rounding.ts";
import type { DataGrid } from "../plan/data-grid.ts";
import { bandSolver, impulsePlaces } from "./band.ts";
import type { HoleSolver } from "./holes.ts";

export interface Completion {
  /**
   * Takes one step, moving d from c to the data, and returns by how much λ⟨c, Sc⟩ fell.
   * `stiffness` is in proportion to λκ, and tells when the preconditioner is out of date.
   */
  refine(c: Values, lambda: number, stiffness: number): number;
  /** Zeroes the missing entries of the grid that has these coefficients. */
  clear(coefficients: Values): void;
}

/** The bands are factored again when λκ has changed by this factor. At 10 a noise-free picture takes four times the steps. */
const STALE = 4;
/** This many rounding errors of S's response keep the bands definite. From 4 to 100 the runs are the same. */
const RIDGE = 16;
/** Two directions whose angle has a smaller squared sine are one, as far as float32 can tell. */
const PARALLEL = 1e-4;

export const differ = (a: number, b: number, factor: number): boolean => !(a < factor * b && b < factor * a);

export function completion(
  workspace: PlanWorkspace,
  grid: DataGrid,
  passes: MisfitPasses,
  data: Values,
  holes?: HoleSolver,
): Completion {
  const { heap } = workspace;
  const [{ domain }, size] = [grid.basis, sizeOf(grid.shape)];
  const transform = workspace.compileConsuming(grid.basis);
  const bands = grid.bands.map((band) => bandSolver(heap, grid, band));
  const parts = holes ? [...bands, holes] : bands;
  const scattered = gatherer(heap, grid.scattered, size, true);
  const loose = heap.allocate(planesOf(domain) * grid.scattered.length);
  const [direction, { scale }] = [heap.allocate(data.length), vectors(heap, loose.length)];
  const [spectrumScratch, sampleScratch] = [heap.scratch(data.length), heap.scratch(lengthOf(domain))];
  const impulse = impulsePlaces(grid.shape, grid.fourier?.axes ?? [...grid.shape.keys()], grid.bands);
  let [factored, diagonal] = [NaN, 1];

  function factor(spectrum: Values, samples: Values, lambda: number): void {
    samples.fill(0);
    impulse.forEach((place) => (samples[place] = 1));
    transform.forward(samples, spectrum);
    passes.weigh(spectrum, spectrum, 1, lambda);
    transform.adjoint(spectrum, samples);
    diagonal = impulse.reduce((most, place) => Math.max(most, samples[place]), 0) || 1;
    for (const band of bands) band.factor(samples, RIDGE * roundingOf(heap.precision) * diagonal);
  }

  /** Each band is solved exactly, as if nothing else were missing, and each scattered entry as if it were alone. */
  function precondition(samples: Values, spare: Values, lambda: number): void {
    for (const part of parts) part.read(samples);
    scattered.forward(samples, loose);
    holes?.solve(samples, spare, lambda);
    scale(loose, 1 / diagonal, loose);
    scattered.adjoint(loose, samples);
    for (const part of parts) part.addSolution(samples);
  }

  /** Returns by how much ⟨c, Sc⟩ fell. */
  function step(c: Values, z: Values, samples: Values, lambda: number): number {
    passes.weigh(z, c, 1, lambda);
    transform.adjoint(z, samples);
    precondition(samples, z, lambda);
    transform.forward(samples, z);
    const [cz, cd, zz, zd, dd] = passes.products(c, z, direction, lambda);
    const determinant = zz * dd - zd * zd;
    const independent = determinant > PARALLEL * zz * dd;
    const [alpha, beta] = independent
      ? [(cz * dd - cd * zd) / determinant, (cd * zz - cz * zd) / determinant]
      : [cz / zz, 0];
    if (!Number.isFinite(alpha)) return 0;
    passes.advance(c, data, z, direction, alpha, beta);
    return alpha * cz + beta * cd;
  }

  return {
    refine(c, lambda, stiffness) {
      const [spectrum, samples] = [spectrumScratch.take(), sampleScratch.take()];
      if (bands.length > 0 && differ(factored, stiffness, STALE)) {
        factor(spectrum, samples, lambda);
        factored = stiffness;
      }
      const gain = lambda * step(c, spectrum, samples, lambda);
      sampleScratch.release();
      spectrumScratch.release();
      return gain;
    },
    clear(coefficients) {
      const samples = sampleScratch.take();
      transform.adjoint(coefficients, samples);
      for (const band of bands) band.clear(samples);
      scattered.clear(samples);
      transform.forward(samples, coefficients);
      sampleScratch.release();
    },
  };
}
