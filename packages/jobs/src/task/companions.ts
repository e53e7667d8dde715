import { about, InputError, type Shape, showShape, sizeOf, type Tensor } from "@csalsa/core";
import { isPsfDescription } from "@csalsa/imaging";
import type { Box } from "../files/blocks.ts";
import { openStored, type Stored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import type { Settings } from "../request/settings.ts";
import { type Axes, axesOf, libraryShape, spatialAxes, toFile, toLibrary } from "./axes.ts";

const ANGLE_RANGE = /^(-?[\d.]+):(-?[\d.]+)$/;
const LEVEL = /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** The settings that name files, as opposed to describing a kernel or a range. */
export function companionsOf(
  settings: Settings,
): Pick<Settings, "psf" | "mask" | "coils" | "coilNoise" | "trajectory" | "angles" | "flat" | "dark"> {
  const { psf, mask, coils, coilNoise, trajectory, angles, flat, dark } = settings;
  return {
    ...(psf !== undefined && psf !== "estimate" && !isPsfDescription(psf) && { psf }),
    ...(mask !== undefined && { mask }),
    ...(coils !== undefined && coils !== "estimate" && { coils }),
    ...(coilNoise !== undefined && coilNoise !== "estimate" && coilNoise !== "white" && { coilNoise }),
    ...(trajectory !== undefined && { trajectory }),
    ...(angles !== undefined && !ANGLE_RANGE.test(angles) && { angles }),
    ...(flat !== undefined && !LEVEL.test(flat) && { flat }),
    ...(dark !== undefined && !LEVEL.test(dark) && { dark }),
  };
}

/** The names of all that a job reads. */
export function inputsOf({ input, settings }: Omit<Job, "output">): string[] {
  return [input, ...Object.values(companionsOf(settings))];
}

/** A file whose axes have a meaning. A kernel, mask or set of coil maps takes that from the input. */
export interface Oriented extends Stored {
  readonly axes: Axes;
}

function axesLike({ outline }: Stored, { axes }: Oriented): Axes {
  const { shape, layout } = outline;
  if (layout !== "array" || outline.hyperstack) return axesOf(outline, { task: "denoise", settings: {} }).axes;
  const follows = (letters: Axes): boolean =>
    letters.length === shape.length && shape.every((length, axis) => length === 1 || letters[axis] !== "-");
  const spatial = axes.replace(/[c-]/g, "");
  const alike = [axes, axes.replace("c", ""), axes.replaceAll("-", ""), spatial].find(follows);
  if (alike) return alike;
  const long = shape.filter((length) => length > 1).length;
  const letters = shape.length <= spatial.length ? spatial.slice(spatial.length - shape.length) : undefined;
  if (letters) return letters;
  if (long > spatial.length) throw new InputError(`${showShape(shape)} has more axes than the input`);
  const left = [...spatial];
  return shape
    .toReversed()
    .map((length) => (length > 1 ? left.pop() : "-"))
    .reverse()
    .join("");
}

export async function openCompanion(name: string, input: Oriented): Promise<Oriented> {
  const stored = await openStored(name);
  if (sizeOf(stored.outline.shape) === 0) throw new InputError(`${name}: the array has no values`);
  return { ...stored, axes: about(name, () => axesLike(stored, input)) };
}

/** For each axis of a companion, the input's axis that it runs along. Spatial axes are matched from the last. */
function partnersOf({ axes }: Oriented, input: Oriented): (number | undefined)[] {
  const [own, theirs] = [spatialAxes(axes).reverse(), spatialAxes(input.axes).reverse()];
  return [...axes].map((letter, axis) => {
    return letter === "c" && input.axes.includes("c") ? input.axes.indexOf("c") : theirs[own.indexOf(axis)];
  });
}

/** Without its channels, if they are all the same, as when a grey picture was saved in colour. */
function collapsed(tensor: Tensor): Tensor {
  const size = sizeOf(tensor.shape.slice(1));
  const same = tensor.field === "real" && tensor.data.every((value, i) => Object.is(value, tensor.data[i % size]));
  return same ? { ...tensor, shape: tensor.shape.slice(1), data: tensor.data.slice(0, size) } : tensor;
}

/** A kernel with at least `rank` axes, channels first if it has any. */
export function kernelOf({ axes, read }: Oriented, rank: number): Tensor {
  const whole = toLibrary(read(), axes);
  const kernel = axes.includes("c") ? collapsed(whole) : whole;
  const missing = Math.max(0, rank - spatialAxes(axes).length);
  const channels = kernel.shape.length - spatialAxes(axes).length;
  return { ...kernel, shape: kernel.shape.toSpliced(channels, 0, ...Array<number>(missing).fill(1)) };
}

/**
 * What lies under a box of the input, on the input's axes. Where the companion lacks an axis, or has it with length 1,
 * the result has length 1.
 */
export function under(name: string, companion: Oriented, input: Oriented, box: Box): Tensor {
  const partners = partnersOf(companion, input);
  const { shape } = companion.outline;
  const greyInColour = companion.axes[0] === "c" && partners[0] === undefined;
  const fits = (length: number, axis: number): boolean =>
    length === 1 || (greyInColour && axis === 0) || length === input.outline.shape[partners[axis] ?? -1];
  if (!shape.every(fits)) {
    throw new InputError(
      `${name} is ${showShape(shape)}, but the input is ${showShape(input.outline.shape)}. They must be of one size`,
    );
  }
  const along = (values: Shape, others: Shape): number[] =>
    partners.map((partner, axis) => (partner === undefined || shape[axis] === 1 ? others[axis] : values[partner]));
  const read = companion.read({
    start: along(
      box.start,
      shape.map(() => 0),
    ),
    shape: along(box.shape, shape),
  });
  const block = greyInColour ? collapsed(read) : toLibrary(read, companion.axes);
  if (greyInColour && block === read)
    throw new InputError(`${name} differs between its colours, but the input has none`);
  const lengths = input.outline.shape.map((_, axis) => read.shape[partners.indexOf(axis)] ?? 1);
  return toFile({ ...block, shape: libraryShape(lengths, input.axes) }, input.axes);
}

/** The angles of a sinogram with `count` rows, in degrees. */
export async function anglesOf(text: string, count: number): Promise<number[]> {
  const [, start, stop] = ANGLE_RANGE.exec(text)?.map(Number) ?? [];
  if (start !== undefined) return Array.from({ length: count }, (_, i) => start + ((stop - start) * i) / count);
  const { data } = (await openStored(text)).read();
  if (data.length === count) return [...data];
  throw new InputError(`${text} holds ${data.length} angles, but the sinogram has ${count} rows, one for each angle`);
}
