// The part of the completion's preconditioner for holes wider than the filter. There S⁻¹ = I + λH G⁻¹Hᴴ is huge, since
// only G holds the pixels that no datum sees. With W for how well the data see each pixel, this applies
//
//     λ H (G + λW)⁻¹ Hᴴ
//
// to the missing entries. It costs two more pairs of transforms, and saves 10 to 40 times the steps in a clipped sky.
import { lengthOf, planesOf, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { type Diagonal, gatherer, groups, multiplier, vectors } from "@csalsa/kernels";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";
import { multilevel } from "../numerics/multilevel.ts";
import { dataGridOf, missingPlaces } from "../plan/data-grid.ts";
import type { MissingData } from "../plan/missing-data.ts";
import type { SampledFilter } from "./sampled-filter.ts";

/** Holes count as wide if they take this share of some pixel's light. */
const WIDE = 0.8;
/** The hats overlap, so their sum is too large. At 1 the completion takes a tenth more steps. */
const OVERLAP = 0.5;

export interface HoleSolver {
  setDiagonal(diagonal: Diagonal): void;
  /** Keeps the missing entries of a right side. */
  read(grid: Values): void;
  /** Works on what was read, and overwrites two arrays: one like the grid, and one like its coefficients. */
  solve(grid: Values, spectrum: Values, lambda: number): void;
  addSolution(grid: Values): void;
}

/** Undefined if no hole is wide. */
export function holeSolver(
  workspace: PlanWorkspace,
  missing: MissingData,
  filter: SampledFilter,
): HoleSolver | undefined {
  const [{ heap }, grid, { domain, codomain }] = [workspace, dataGridOf(missing), missing.dataBasis];
  if (grid.scattered.length === 0) return undefined;
  const [coarse, fine] = [grid.basis, missing.dataBasis].map((basis) => workspace.compileConsuming(basis));
  const [size, planes] = [sizeOf(domain.shape), planesOf(domain)];
  const aliases = size / sizeOf(grid.shape);
  // Without a lattice, pixels and data lie on one grid and share their arrays.
  const [pixelScratch, fineScratch] = [domain, codomain].map((like) => heap.scratch(grid.lattice ? lengthOf(like) : 0));

  /** Lets `use` work on Hᴴ of the samples. If it returns true, H of its result replaces them. */
  function onPixels(samples: Values, spectrum: Values, use: (pixels: Values) => boolean): void {
    const own = [pixelScratch.take(), fineScratch.take()];
    const [pixels, coefficients] = grid.lattice ? own : [samples, spectrum];
    coarse.forward(samples, spectrum);
    filter.adjoint(spectrum, coefficients);
    fine.adjoint(coefficients, pixels);
    if (use(pixels)) {
      fine.forward(pixels, coefficients);
      filter.forward(coefficients, spectrum);
      coarse.adjoint(spectrum, samples);
    }
    fineScratch.release();
    pixelScratch.release();
  }

  const [sampleScratch, spectrumScratch] = [grid.basis.domain, grid.basis.codomain].map((like) =>
    heap.scratch(lengthOf(like)),
  );
  const [multiply, { scale }] = [multiplier(heap, size), vectors(heap, size)];

  /** Calls `use` with |Hᴴ of ones at these places|², scaled to be |H(0)|²/aliases where they take all of the light. */
  function withLight(places: Int32Array, use: (pixels: Values) => void): void {
    const samples = sampleScratch.take().fill(0);
    for (let i = 0; i < places.length; i++) samples[places[i]] = 1;
    onPixels(samples, spectrumScratch.take(), (pixels) => {
      multiply(pixels, pixels, pixels, true);
      scale(pixels, aliases, pixels);
      use(pixels);
      return false;
    });
    spectrumScratch.release();
    sampleScratch.release();
  }

  let hidden = 0;
  withLight(grid.scattered, (pixels) => (hidden = groups(heap, 1, size).maximum(pixels)));
  if (!(aliases * hidden > WIDE ** 2 * eigenvaluesOf(missing.form).largest)) return undefined;

  const inverse = multilevel(heap, domain, grid.fourier?.axes ?? [...domain.shape.keys()]);
  withLight(grid.observed, inverse.setWeights);
  const places = missingPlaces(grid);
  const entries = gatherer(heap, places, sizeOf(grid.shape), true);
  const values = heap.allocate(planes * places.length);
  const ofValues = vectors(heap, values.length);
  const stiffness = { mean: 0, least: 0 };
  return {
    setDiagonal({ entries, scale, shift }) {
      let sum = 0;
      for (let i = 0; i < entries.length; i++) sum += entries[i];
      stiffness.mean = (scale * sum) / entries.length + shift;
      stiffness.least = Math.min(scale * entries[0] + shift, stiffness.mean);
    },
    read: (samples) => entries.forward(samples, values),
    solve(samples, spectrum, lambda) {
      entries.adjoint(values, samples);
      onPixels(samples, spectrum, (pixels) => {
        inverse.solve(pixels, stiffness, lambda);
        return true;
      });
      entries.forward(samples, values);
      ofValues.scale(values, OVERLAP * lambda, values);
    },
    addSolution: (samples) => entries.addAdjoint(values, samples),
  };
}
