import { InputError, requireInteger, type Shape, type Tensor } from "@csalsa/core";
import { blankPsf as blank } from "./blank.ts";
import { describedMicroscope, isMicroscope, MICROSCOPE_FORMS } from "./described.ts";

const FORMS = "gaussian:1.5 (σ), box:9 (width), disk:4 (radius) or motion:37,0 (length, degrees), in pixels";
/** Beyond this many σ a Gaussian has 0.006% of its mass. */
const GAUSSIAN_REACH = 4;
/** Samples along each axis of a pixel that the edge of a disk or a line crosses. */
const SUBSAMPLES = 16;

/** Fills each entry from its offsets to the centre. */
function tabulate(shape: Shape, value: (offsets: readonly number[]) => number): Tensor<"real"> {
  const psf = blank(shape);
  const offsets = shape.map(() => 0);
  for (let i = 0; i < psf.data.length; i++) {
    for (let axis = shape.length - 1, rest = i; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      offsets[axis] = (rest % shape[axis]) - (shape[axis] >> 1);
    }
    psf.data[i] = value(offsets);
  }
  return psf;
}

const gaussian = (sigmas: number[]): Tensor<"real"> =>
  tabulate(
    sigmas.map((sigma) => 2 * Math.ceil(GAUSSIAN_REACH * sigma) + 1),
    (offsets) => Math.exp(-offsets.reduce((sum, offset, axis) => sum + (offset / sigmas[axis]) ** 2, 0) / 2),
  );

/** A whole width has that many equal taps. Any other is centred, with partial taps at its ends. */
const box = (widths: number[]): Tensor<"real"> =>
  tabulate(
    widths.map((width) => (Number.isInteger(width) ? width : 2 * Math.ceil((width - 1) / 2) + 1)),
    (offsets) =>
      widths.reduce(
        (tap, width, axis) =>
          Number.isInteger(width) ? tap : tap * Math.min(1, (width + 1) / 2 - Math.abs(offsets[axis])),
        1,
      ),
  );

/** Each tap is the area of its pixel within the disk, summed from chords. */
function disk(radius: number): Tensor<"real"> {
  const size = 2 * Math.max(0, Math.ceil(radius - 0.5)) + 1;
  return tabulate([size, size], (offsets) => {
    const [near, far] = offsets.map(Math.abs).sort((a, b) => a - b);
    let area = size === 1 ? 1 : 0;
    for (let k = 0; k < SUBSAMPLES; k++) {
      const half = Math.sqrt(Math.max(0, radius ** 2 - (near - 0.5 + (k + 0.5) / SUBSAMPLES) ** 2));
      area += Math.max(0, Math.min(half, far + 0.5) - Math.max(-half, far - 0.5));
    }
    return area;
  });
}

/** A segment through the centre, anticlockwise from the horizontal: each tap is the length of it within its pixel. */
function motion(length: number, degrees: number): Tensor<"real"> {
  const direction = [-Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  const shape = direction.map((slope) => 2 * Math.max(0, Math.ceil((Math.abs(slope) * length) / 2 - 0.5 - 1e-9)) + 1);
  return tabulate(shape, (offsets) => {
    let [from, to] = [-length / 2, length / 2];
    direction.forEach((slope, axis) => {
      const ends = [(offsets[axis] - 0.5) / slope, (offsets[axis] + 0.5) / slope];
      [from, to] = [Math.max(from, Math.min(...ends)), Math.min(to, Math.max(...ends))];
    });
    return Math.max(0, to - from);
  });
}

/** A flat kernel with another rank: summed over its rows, or one slice of a stack. */
function withRank({ shape: [rows, columns], data }: Tensor<"real">, rank: number): Tensor<"real"> {
  if (rank > 1) return { field: "real", shape: [...new Array<number>(rank - 2).fill(1), rows, columns], data };
  const line = blank([columns]);
  data.forEach((tap, i) => (line.data[i % columns] += tap));
  return line;
}

/** Whether the text names a kind of PSF, as opposed to a file. Its numbers may still be wrong. */
export function isPsfDescription(text: string): boolean {
  return /^\s*(gaussian|box|disk|motion)\s*(:|$)/i.test(text) || isMicroscope(text);
}

function unnormalised(description: string, rank: number): Tensor<"real"> | undefined {
  if (!isPsfDescription(description)) return undefined;
  const [name, list = "", ...rest] = description.toLowerCase().split(":");
  const numbers = list.split(",").map((text) => (text.trim() ? Number(text) : NaN));
  const [kind, [size, angle = 0]] = [name.trim(), numbers];
  if (rest.length > 0 || !numbers.every(Number.isFinite) || size <= 0) return undefined;
  if (kind === "motion") return numbers.length <= 2 ? withRank(motion(size, angle), rank) : undefined;
  if (kind === "disk") return numbers.length === 1 ? withRank(disk(size), rank) : undefined;
  const sizes = numbers.length === 1 ? new Array<number>(rank).fill(size) : numbers;
  if (sizes.length !== rank || sizes.some((each) => each <= 0)) return undefined;
  return kind === "box" ? box(sizes) : gaussian(sizes);
}

/**
 * A kernel that sums to 1, from "gaussian:σ", "box:width", "disk:radius" or "motion:length,degrees", all in pixels.
 * A Gaussian or a box may have one size for each axis, as in "gaussian:3,1,1"; the others lie in the last two axes.
 * "widefield:1.4,520,1.515" and "confocal:1.4,520,1.515" are short for `microscopePsf`, and need the `voxelSize`.
 */
export function makePsf(description: string, rank = 2, voxelSize?: readonly number[]): Tensor<"real"> {
  requireInteger("makePsf: rank", rank, 1);
  if (isMicroscope(description)) return describedMicroscope(description, rank, voxelSize);
  const psf = unnormalised(description, rank);
  if (!psf)
    throw new InputError(
      `a PSF is described like ${FORMS}, or like ${MICROSCOPE_FORMS}, but this is ${JSON.stringify(description)}`,
    );
  const total = psf.data.reduce((sum, tap) => sum + tap, 0);
  return { ...psf, data: psf.data.map((tap) => tap / total) };
}
