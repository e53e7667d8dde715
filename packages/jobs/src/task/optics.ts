// What a job's files say of its PSF besides the taps: the sizes of voxels, and whether it is a grid of kernels.
import { type Shape, type Tensor } from "@csalsa/core";
import { isMicroscope, type PsfOptions } from "@csalsa/imaging";
import { permuteAxes } from "@csalsa/io";
import type { Box } from "../files/blocks.ts";
import { openStored, type Stored } from "../files/stored.ts";
import type { Request } from "../request/job.ts";
import { type Axes, sliceAxes, spatialAxes, stepsAlong } from "./axes.ts";
import { companionsOf } from "./companions.ts";
import type { Input } from "./input.ts";

/** Files whose voxels differ by more than this factor are not believed: one of them was never calibrated. */
const MOST_RATIO = 8;

type Voxels = Pick<PsfOptions, "voxelSize" | "psfVoxelSize">;

/** The flags, and where they are absent the files, if the PSF depends on them. */
export async function voxelsOf({ settings }: Request, input: Input): Promise<{ voxels: Voxels; warnings: string[] }> {
  if (settings.psf === undefined) return { voxels: {}, warnings: [] };
  const rank = spatialAxes(sliceAxes(input.axes)).length;
  // The flag for a stack also serves its slices.
  const flag = (sides?: readonly number[]): typeof sides =>
    sides?.length === spatialAxes(input.axes).length ? stepsAlong(sides, input.axes) : sides;
  const { psf: name } = companionsOf(settings);
  const stated = name === undefined ? undefined : (await openStored(name)).outline.voxelSize;
  const picture = flag(settings.voxelSize) ?? stepsAlong(input.outline.voxelSize, input.axes);
  const given = { voxelSize: flag(settings.voxelSize), psfVoxelSize: flag(settings.psfVoxelSize) };
  if (isMicroscope(settings.psf) || given.psfVoxelSize)
    return { voxels: { ...given, voxelSize: picture }, warnings: [] };
  if (!stated || !picture) return { voxels: given, warnings: [] };
  const voxelSize = Array.from({ length: rank }, (_, axis) => picture[axis] ?? picture[0]);
  // A flat PSF has no depth to resample.
  const psfVoxelSize = voxelSize.map((side, axis) => stated.at(axis - rank) ?? side);
  const apart = voxelSize.some((side, axis) => Math.abs(Math.log(side / psfVoxelSize[axis])) > Math.log(MOST_RATIO));
  if (!apart) return { voxels: { voxelSize: picture, psfVoxelSize }, warnings: [] };
  const warning =
    `${name} has voxels of ${stated.join(" × ")} µm, but the picture's are ${voxelSize.join(" × ")} µm. That is too far ` +
    "apart to believe, so the PSF was used as it is; give --psf-voxel-size to have it resampled";
  return { voxels: given, warnings: [warning] };
}

/** The whole picture and a box's place in it, along the spatial axes of one problem. */
export function placeOf({ axes, outline }: Input, box: Box): PsfOptions["whole"] {
  const along = (values: Shape): Shape => spatialAxes(sliceAxes(axes)).map((axis) => values[axis]);
  return { shape: along(outline.shape), start: along(box.start) };
}

/**
 * An array that holds a grid of kernels, with any channels before the axes of a kernel; nothing for any other file.
 * Without --psf-grid it must have more long axes than the input, as no single kernel may.
 */
export function gridOf({ settings }: Request, { outline, read }: Stored, input: Input, axes: Axes): Tensor | undefined {
  const { shape, layout } = outline;
  const [rank, channel] = [spatialAxes(axes).length, axes.indexOf("c")];
  const long = shape.filter((length) => length > 1).length;
  const surplus =
    shape.length >= 2 * rank && long > rank + Number(channel >= 0 && shape.includes(input.outline.shape[channel]));
  if (layout !== "array" || !(settings.psfGrid ?? surplus)) return undefined;
  const [last, channels] = [shape.length - 1, input.outline.shape[channel]];
  // As in the input, unless an axis before the kernel has as many entries.
  const channelsLast =
    channel > spatialAxes(axes)[0] &&
    shape[last] === channels &&
    shape[last - rank] !== channels &&
    shape[last - 1] !== channels;
  return channelsLast ? permuteAxes(read(), [...shape.keys()].slice(0, last).toSpliced(last - rank, 0, last)) : read();
}
