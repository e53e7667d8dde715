// The search for a kernel, from the choice of the regions to the verdict.
import type { ComputeOptions } from "@csalsa/core";
import type { PictureOptions } from "../model/options.ts";
import type { Source } from "../screen/source.ts";
import { coarseToFine, contrastOf, type Stage, withUnitContrast } from "./alternate.ts";
import { sceneOf } from "./regions.ts";
import { boundsOf, extentOf, impulse, type Kernel, oddAtLeast } from "./taps.ts";
import { explains, hasEdges, isSharp } from "./verdict.ts";

export interface Finding {
  readonly kernel: Kernel;
  readonly outcome: "estimated" | "sharp" | "failed";
  readonly strength: number;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** The support holds a blur of 40 pixels, or in a large picture a tenth of its side, up to the second figure. */
const USUAL_SUPPORT = 45;
export const LARGEST_SUPPORT = 65;
/** A picture needs this many supports along each side, and this many pixels. */
const [SUPPORTS, LEAST_SIDE] = [3, 32];
/** The support around a guess, in its extents. */
const AROUND_GUESS = 1.5;

/** The odd side of the square in which the kernel is sought. */
function supportFor(side: number, psfSize?: number, guess?: Kernel): number {
  if (psfSize !== undefined) return psfSize - 1 + (psfSize % 2);
  const usual = Math.min(Math.max(USUAL_SUPPORT, side / 10), LARGEST_SUPPORT, side / SUPPORTS);
  return oddAtLeast(Math.max(usual, guess ? AROUND_GUESS * extentOf(guess) : 1));
}

/**
 * A kernel's error adds to the noise in proportion to the edges, and counts once they are this many σ high. At σ = 0.5
 * of 255 the allowance gained 0.1 to 3 dB on five pictures; at 2.55 they get next to none, and need none.
 */
const CONTRAST_OVER_NOISE = 18;
export const MOST_STRENGTH = 3;

const strengthFor = (contrast: number, sigma: number): number =>
  Math.round(10 * Math.min(Math.max(contrast / (CONTRAST_OVER_NOISE * sigma) || 1, 1), MOST_STRENGTH)) / 10;

function found(kernel: Kernel, size: number, regions: number, guess?: Kernel): Omit<Finding, "strength"> {
  const [height, width] = boundsOf(kernel).map(([first, last]) => last - first + 1);
  const how = `${guess ? "refined" : "estimated"}${regions > 1 ? ` on ${regions} regions` : ""}`;
  const cramped = `the kernel fills its support of ${size} pixels, so the blur may be larger; raise psfSize`;
  return {
    ...{
      kernel,
      outcome: "estimated",
      notes: [`The kernel was ${how}: it is ${width} pixels wide and ${height} high.`],
    },
    warnings: extentOf(kernel) >= size ? [cramped] : [],
  };
}

function failed(cause: string, guess?: Kernel): Finding {
  const result = guess ? "the given kernel was kept" : "the picture was only denoised. Give the kernel as the psf";
  return {
    kernel: guess ?? impulse(1),
    outcome: "failed",
    strength: 1,
    notes: [],
    warnings: [`${cause}, so ${result}`],
  };
}

const SHARP: Finding = {
  ...{ kernel: /* @__PURE__ */ impulse(1), outcome: "sharp", strength: 1, warnings: [] },
  notes: ["No blur was found: the picture is sharp where it has its best edges, so it was only denoised."],
};

export function* search(
  source: Source,
  options: PictureOptions & { readonly psfSize?: number },
  guess: Kernel | undefined,
  compute: ComputeOptions,
): Generator<Stage, Finding> {
  const side = Math.min(...source.shape.slice(-2));
  if (side < LEAST_SIDE)
    return failed(`a picture with a side of ${side} pixels has too few edges to estimate its blur`, guess);
  const size = supportFor(side, options.psfSize, guess);
  const choosing = sceneOf(source, size, options);
  let step = choosing.next();
  for (; !step.done; step = choosing.next()) yield { fraction: 0, kernel: () => guess ?? impulse(1) };
  if (!hasEdges(step.value)) return failed("the picture has too few edges above its noise to estimate its blur", guess);
  const scene = withUnitContrast(step.value);
  const strength = strengthFor(contrastOf(step.value.regions), step.value.taskSigma);

  // At the coarsest scales a regular pattern passes for a blur, and half the support does without them.
  for (const tried of guess ? [size] : [size, oddAtLeast(size / 2)]) {
    const { kernel, finest } = yield* coarseToFine(scene, tried, guess, compute);
    if (isSharp(kernel)) return SHARP;
    if (explains(kernel, finest, tried < size, compute))
      return { ...found(kernel, tried, scene.regions.shape[0], guess), strength };
  }
  const causes = `It may vary over the picture, be larger than ${size} pixels (raise psfSize), or lie on a texture`;
  const { warnings, ...rest } = failed("no kernel was found that explains the blur", guess);
  return { ...rest, ...(guess && { strength }), warnings: [`${warnings[0]}. ${causes}`] };
}
