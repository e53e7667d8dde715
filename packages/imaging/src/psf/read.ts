import { type ArrayInput, InputError, requireFinite, requirePositive, type Shape } from "@csalsa/core";
import { showShape, sizeOf, type Space, type Tensor } from "@csalsa/core";
import { perSpatialAxis, readArray, requireFiniteValues } from "../model/measurement.ts";
import { rounded } from "../model/notes.ts";
import { describedMicroscope, isMicroscope } from "./described.ts";
import { bySharpness, gridIn, type KernelGrid } from "./grid.ts";
import { makePsf } from "./make.ts";
import { centerPsf, type PsfOrigin } from "./origin.ts";
import { resampledPsf } from "./resample.ts";

export interface PsfOptions {
  /** Divides the PSF, or that of each channel, by its sum. Default: true. */
  readonly normalizePsf?: boolean;
  /** The dark level of a measured PSF. It is subtracted, and what falls below zero becomes zero. Default: none. */
  readonly psfBackground?: number;
  /** "corner" for a PSF that is centred at index 0 and wraps around, as for an FFT. Default: found from its shape. */
  readonly psfOrigin?: PsfOrigin;
  /** The sides of the picture's voxels in micrometres: one number, or one for each axis. `spacing` defaults to their ratios. */
  readonly voxelSize?: number | readonly number[];
  /** Those of a PSF's array, which is resampled if they differ. Default: they are the same. */
  readonly psfVoxelSize?: number | readonly number[];
  /**
   * The whole picture, of which this is a tile, and where the tile starts in it: along the spatial axes.
   * @internal
   */
  readonly whole?: { readonly shape: Shape; readonly start: Shape };
}

export const PSF_OPTIONS = [
  "normalizePsf",
  "psfBackground",
  "psfOrigin",
  "voxelSize",
  "psfVoxelSize",
  "whole",
] as const;

/** What a PSF is read for. */
export interface Blurred {
  readonly y: Pick<Space, "field" | "shape">;
  readonly channels: boolean;
}

export interface PsfReading extends PsfOptions {
  readonly psfGrid?: readonly number[];
  /** Pixels of the result for each of the picture. A PSF is in those of the result. Default: 1. */
  readonly factor?: number | readonly number[];
}

export interface Psf {
  /** With as many axes as the picture. Of a grid it is the one of median sharpness. */
  readonly kernel: Tensor;
  /** Present if the blur varies. Each of its kernels has the shape of `kernel`. */
  readonly grid?: KernelGrid;
  readonly sharpest?: Tensor;
  /** The sides of a voxel of the result in units of the shortest, if they are known. */
  readonly spacing?: number[];
  /** The kernel sums to one, so that the blurred picture is an estimate of the sharp one. */
  readonly keepsLevels: boolean;
  readonly notes: string[];
  readonly warnings: string[];
}

/** A sum that is this small a share of the magnitudes is rounding error. */
const NEGLIGIBLE = 1e-6;

function withRankOf({ y, channels }: Blurred, given: Tensor): Tensor {
  const rank = y.shape.length;
  const surplus = given.shape.slice(0, Math.max(0, given.shape.length - rank));
  const shape = [...new Array<number>(rank).fill(1), ...given.shape].slice(-rank);
  if (sizeOf(surplus) > 1 || (channels && shape[0] !== 1 && shape[0] !== y.shape[0])) {
    const remedy = channels
      ? `one PSF for all channels, or ${y.shape[0]} on its first axis`
      : "a PSF with no more axes";
    throw new InputError(
      `the PSF is ${showShape(given.shape)} but the picture is ${showShape(y.shape)}; give ${remedy}`,
    );
  }
  if (given.field === "complex" && y.field === "real") {
    throw new InputError("the PSF is complex but the picture is real; give the PSF's intensity, or a complex picture");
  }
  return { ...given, shape };
}

/** The modulus of the sum of each of `count` kernels, with the sign of its real part; 0 if the taps cancel. */
function sumsOf({ shape, data }: Tensor, count: number, part: string): number[] {
  const size = sizeOf(shape) / count;
  return Array.from({ length: count }, (_, channel) => {
    const sums = [0, 0];
    let mass = 0;
    for (let at = channel * size, plane = 0; at < data.length; at += size * count, plane++) {
      for (let i = at; i < at + size; i++) {
        sums[plane] += data[i];
        mass += Math.abs(data[i]);
      }
    }
    if (mass === 0) {
      const which = count > 1 ? `the PSF of ${part} ${channel}` : "the PSF";
      throw new InputError(`${which} is all zero; give a kernel with some weight above its background`);
    }
    const modulus = Math.hypot(...sums);
    return modulus < NEGLIGIBLE * mass ? 0 : sums[0] < 0 ? -modulus : modulus;
  });
}

/** Voxels that differ by less than this share are taken to be the same, as when a size was rounded. */
const SAME_SIZE = 0.01;

function sidesOf(name: string, sides: PsfOptions["voxelSize"], { y, channels }: Blurred): number[] | undefined {
  const each = sides === undefined ? undefined : perSpatialAxis(name, sides, y.shape, channels);
  each?.forEach((side) => requirePositive(name, side));
  return each;
}

/** The kernels on the picture's voxels. An axis on which they have one tap says nothing of the blur along it. */
function onVoxels(kernels: Tensor, own: number[], voxel: number[] | undefined, notes: string[]): Tensor {
  if (!voxel) throw new InputError("psfVoxelSize needs voxelSize too, which is that of the picture");
  const ratios = voxel.map((side, axis) => {
    const same = Math.abs(side / own[axis] - 1) < SAME_SIZE || kernels.shape.at(axis - voxel.length) === 1;
    return same ? 1 : side / own[axis];
  });
  if (ratios.every((ratio) => ratio === 1)) return kernels;
  const [from, to] = [own, voxel].map((sides) => sides.map(rounded).join(" × "));
  notes.push(`The PSF was resampled from voxels of ${from} µm to ${to} µm.`);
  return resampledPsf(kernels, ratios);
}

/** Divides each of `count` kernels by its sum, in place, if that is asked for. Returns whether all then sum to 1. */
function normalize(kernels: Tensor, count: number, part: string, asked: boolean, notes: string[]): boolean {
  const [{ data }, sums] = [kernels, sumsOf(kernels, count, part)];
  const normal = sums.every((sum) => Math.abs(sum - 1) < NEGLIGIBLE);
  if (normal || !asked) return normal;
  if (sums.includes(0)) throw new InputError("the PSF sums to zero and cannot be normalised; turn normalizePsf off");
  const size = sizeOf(kernels.shape) / count;
  for (let i = 0; i < data.length; i++) data[i] /= sums[Math.floor(i / size) % count];
  notes.push(
    part === "channel"
      ? `The PSF was divided by its sum, ${sums.map(rounded).join(", ")}.`
      : "Each kernel of the grid was divided by its sum.",
  );
  return true;
}

export function readPsf(picture: Blurred, psf: ArrayInput | string, options: PsfReading): Psf {
  const { normalizePsf = true, psfBackground, psfOrigin, psfGrid } = options;
  const { y, channels } = picture;
  const rank = y.shape.length - Number(channels);
  const factor = perSpatialAxis("factor", options.factor ?? 1, y.shape, channels);
  const voxel = sidesOf("voxelSize", options.voxelSize, picture)?.map((side, axis) => side / factor[axis]);
  const own = sidesOf("psfVoxelSize", options.psfVoxelSize, picture);
  const described = typeof psf === "string";
  if (described && (own ?? psfGrid)) {
    throw new InputError(`${own ? "psfVoxelSize" : "psfGrid"} needs a PSF that is an array, but this one is ${psf}`);
  }
  const sizes = (options.whole?.shape ?? y.shape.slice(-rank)).map((size, axis) => size * factor[axis]);
  const make = (text: string): Tensor =>
    isMicroscope(text) ? describedMicroscope(text, rank, voxel, sizes) : makePsf(text, rank);
  const given = described ? make(psf) : readArray("psf", psf);
  requireFiniteValues("the PSF", given, "every value of a kernel must be finite");
  const { counts, kernels: all } = gridIn(given, rank, channels, psfGrid) ?? {
    counts: [],
    kernels: { ...given, shape: [1, ...given.shape] },
  };
  const [count, ...one] = all.shape;
  const stored = { ...all, shape: [count, ...withRankOf(picture, { ...all, shape: one }).shape] };
  if (psfBackground !== undefined) {
    requireFinite("psfBackground", psfBackground);
    for (let i = 0; i < sizeOf(stored.shape); i++) stored.data[i] = Math.max(0, stored.data[i] - psfBackground);
  }
  const { kernel: centred, notes, warnings } = centerPsf(stored, rank, described ? "center" : psfOrigin);
  const kernels = own ? onVoxels(centred, own, voxel, notes) : centred;
  const separate = count * (channels ? kernels.shape[1] : 1);
  const keepsLevels = normalize(kernels, separate, count > 1 ? "cell" : "channel", normalizePsf, notes);
  const read = { keepsLevels, notes, warnings, spacing: voxel?.map((side) => side / Math.min(...voxel)) };
  if (count === 1) return { ...read, kernel: { ...kernels, shape: kernels.shape.slice(1) } };
  notes.push(`The PSF is a grid of ${counts.join(" × ")} kernels, each at the centre of its cell of the picture.`);
  const ranked = bySharpness(kernels);
  return { ...read, kernel: ranked[count >> 1], sharpest: ranked[count - 1], grid: { counts, kernels } };
}
