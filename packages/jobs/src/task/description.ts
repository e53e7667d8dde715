// What a result says of its axes and of their geometry.
import type { Shape } from "@csalsa/core";
import { type PictureToWrite, refinedAffine } from "@csalsa/io";
import type { Outline } from "../files/stored.ts";
import type { Request } from "../request/job.ts";
import { restores } from "../request/settings.ts";
import type { Axes } from "./axes.ts";

type Description = Omit<PictureToWrite, "tensor">;

/** The letters of a result of this shape, and the names of its channels. */
export function namesOf({ task }: Request, outline: Outline, axes: Axes, shape: Shape): Description {
  const letters = axes.toLowerCase().replaceAll("-", "?");
  // A file that names its axes has its geometry along them, whatever --axes calls them.
  if (outline.axes && !/y.*x[?c]*$/.test(letters)) return {};
  const channels = shape[letters.indexOf("c")] ?? 1;
  const asColours = channels === 1 || channels === 3 || (channels === 4 && letters.endsWith("c"));
  const own = restores(task) && outline.channelNames?.length === channels ? outline.channelNames : undefined;
  const channelNames = own ?? (asColours ? undefined : Array<string>(channels).fill(""));
  return { axes: letters, channelNames, hyperstack: outline.hyperstack };
}

/**
 * Where the centre of the first pixel lies among `factor` times as many. The task samples its blur at a whole pixel, and a
 * box of even side, as the default one of an even factor, is centred half a pixel further.
 */
function firstCentre({ settings: { psf } }: Request, factor: number, fromLast: number): number {
  const sides = psf === undefined ? [factor] : (/^box:(.+)/.exec(psf)?.[1].split(",").map(Number) ?? [1]);
  const even = (sides.at(-1 - fromLast) ?? sides[0]) % 2 === 0;
  return factor === 1 ? 0 : ((factor - 1) >> 1) + (even ? 0.5 : 0);
}

/** The input's spacing, affine and frame interval, on the grid of a result that has this shape in the file's order. */
export function geometryOf(job: Request, outline: Outline, shape: Shape): Description {
  const { spacing, spacingUnit, affine, nifti, frameInterval } = outline;
  // The header of a k-space in NIfTI describes the image.
  if (!restores(job.task) && !(job.task === "mri" && affine)) return { frameInterval };
  const letters = outline.axes?.replace("?", "z") ?? "";
  const finer = (letter: string): number =>
    shape[letters.indexOf(letter)] / outline.shape[letters.indexOf(letter)] || 1;
  const factors = [..."xyz"].map(finer);
  const first = factors.map((factor, i) => firstCentre(job, factor, i));
  return {
    spacing: spacing?.map((step, i) => step / factors[spacing.length - 1 - i]),
    spacingUnit,
    affine: affine && refinedAffine(affine, factors, first),
    nifti: nifti && { ...nifti, qform: nifti.qform && refinedAffine(nifti.qform, factors, first) },
    frameInterval: frameInterval && frameInterval / finer("t"),
  };
}
