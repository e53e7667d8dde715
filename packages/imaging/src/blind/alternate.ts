// From coarse to fine: at a scale where the blur is a few pixels, no blur is a good start.
// The figures are of 256² crops of twelve photographs, under shakes, disks, lines and no blur.
import type { ComputeOptions } from "@csalsa/core";
import { Level } from "./level.ts";
import { gradientMoments, type Regions, shrunk } from "./pyramid.ts";
import { centerWithin, cleaned, extentOf, impulse, type Kernel, oddAtLeast, regridded } from "./taps.ts";

const STEP = Math.SQRT2;
/** The support at the coarsest level. A guess is shrunk less far, so that it keeps its shape. */
const [COARSEST, COARSEST_GUESS] = [5, 13];
/** A level's support is this many pixels wider than the last kernel. At 12, more clutter gathers around a line. */
const ROOM = 8;
/** Alternations at each of the two finest levels, which take most of the time, and at the others. */
const [FINE_ROUNDS, COARSE_ROUNDS] = [4, 6];
/** The regions are scaled to this contrast, which is measured at a scale that the blur hardly touches. */
const [CONTRAST, CONTRAST_SCALE] = [0.2, 1 / 6];
/** The cost of an edge falls between these, so that ever weaker edges take part. */
const [FIRST_COST, LAST_COST] = [1.5e-2, 1.8e-3];
/** An edge costs this many variances of the noise at least, or the noise would pass for edges. */
const LEAST_COST = 8;
/**
 * The edges of a sharp photograph are softer than steps, and the kernel would take up the difference. At the finest
 * level this gains 2 to 4 dB on short blurs; at all levels, it shrinks long shakes to a point.
 */
const SOFTNESS = 0.15;
/** Fainter taps are clutter, and so are islands with less of the light. */
const [FAINT, LEAST_ISLAND] = [0.12, 0.03];
/** The solver pauses this often in a round. */
const PAUSES = 3;

/** The length of a typical strong gradient. Weighed by their energy, they do not depend on how much blank area there is. */
export function contrastOf(regions: Regions): number {
  const [squares, fourths] = gradientMoments(shrunk(regions, CONTRAST_SCALE), [2, 4]);
  return Math.sqrt(fourths / squares) || 0;
}

export interface Scene {
  readonly regions: Regions;
  /** Of their noise. */
  readonly sigma: number;
}

/** In the units that the costs are for. */
export function withUnitContrast({ regions, sigma }: Scene): Scene {
  const factor = CONTRAST / (contrastOf(regions) || 1);
  return { regions: { ...regions, data: regions.data.map((value) => factor * value) }, sigma: factor * sigma };
}

export interface Stage {
  readonly fraction: number;
  /** The latest kernel, at full scale. */
  kernel(): Kernel;
}

/** The kernel within a square of this odd side, and the finest level. */
export function* coarseToFine(
  { regions, sigma }: Scene,
  size: number,
  guess: Kernel | undefined,
  compute: ComputeOptions,
): Generator<Stage, { kernel: Kernel; finest: Level }> {
  const shrinkage = guess ? extentOf(guess) / COARSEST_GUESS : size / COARSEST;
  const coarsest = Math.max(0, Math.ceil(Math.log(shrinkage) / Math.log(STEP)));
  const scales = Array.from({ length: coarsest + 1 }, (_, i) => STEP ** (i - coarsest));
  const roundsAt = (index: number): number => (index < coarsest - 1 ? COARSE_ROUNDS : FINE_ROUNDS);
  const work = scales.reduce((sum, scale, index) => sum + PAUSES * roundsAt(index) * scale ** 2, 0);
  let [kernel, kernelScale, done] = [guess ?? impulse(1), guess ? 1 : scales[0], 0];

  function moved(side: number, scale: number): Kernel {
    const zoom = scale / kernelScale;
    return regridded(kernel, side, centerWithin(kernel, side / zoom), zoom);
  }

  for (let index = 0; ; index++) {
    const [scale, rounds, last] = [scales[index], roundsAt(index), index === coarsest];
    const side = oddAtLeast(Math.min(size * scale, (extentOf(kernel) * scale) / kernelScale + ROOM));
    const level = new Level(shrunk(regions, scale), side, compute);
    for (let round = 0; round < rounds; round++) {
      // The kernel and the picture may drift in opposite directions, and a picture should stay where it is.
      if (round === 0 || (last && round === rounds / 2)) [kernel, kernelScale] = [moved(side, scale), scale];
      const falling = FIRST_COST * (LAST_COST / FIRST_COST) ** ((index + round / rounds) / scales.length);
      const steps = level.improve(kernel, Math.max(falling, LEAST_COST * (sigma * scale) ** 2), last ? SOFTNESS : 0);
      let step = steps.next();
      for (; !step.done; step = steps.next()) {
        done += scale ** 2;
        yield { fraction: Math.min(1, done / work), kernel: () => moved(size, 1) };
      }
      kernel = cleaned(step.value, FAINT, LEAST_ISLAND);
    }
    if (last) return { kernel, finest: level };
  }
}
