import { InputError, type Shape, showShape, type Tensor } from "@csalsa/core";
import { type InputFormat, type Layout, permuteAxes } from "@csalsa/io";
import type { Request } from "../request/job.ts";

/**
 * What each axis of a file means, one letter an axis: `c` for channels or coils, `-` for an axis that is left out
 * because it has length 1, and `t`, `z`, `y` or `x` for one along which the picture extends.
 */
export type Axes = string;

const ofLayout = { grey: "yx", colour: "cyx", stack: "zyx", "colour-stack": "czyx" };
/** An axis this short at either end of an array may well be colour. */
const MAX_CHANNELS = 4;
const BART_COIL_AXIS = 3;

const isSpatial = (letter: string): boolean => letter !== "c" && letter !== "-";
export const spatialAxes = (axes: Axes): number[] => [...axes].flatMap((letter, i) => (isSpatial(letter) ? [i] : []));

const spatialLetters = (count: number): string => "tzyx".slice(4 - count);

interface Subject {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly format: InputFormat;
}

interface Reading {
  readonly axes: Axes;
  readonly note?: string;
}

function ofMri(shape: Shape, coils: string | undefined): Reading {
  const others = spatialLetters(shape.length - 1);
  if (coils === undefined) {
    throw new InputError(
      `the k-space ${showShape(shape)} may be several coils or a volume. For coils, give --coils estimate or ` +
        `--coils FILE; for a volume, --axes ${spatialLetters(shape.length)}`,
    );
  }
  const [end, axes, rival] =
    shape[0] <= shape.at(-1)! ? ["first", `c${others}`, `${others}c`] : ["last", `${others}c`, `c${others}`];
  return {
    axes,
    note: `The ${end} axis of ${showShape(shape)} was taken as the coils; --axes ${rival} takes the other end.`,
  };
}

function ofPicture(shape: Shape): Reading {
  const [others, all] = [spatialLetters(shape.length - 1), spatialLetters(shape.length)];
  const [shortFirst, shortLast] = [shape[0] <= MAX_CHANNELS, shape.at(-1)! <= MAX_CHANNELS];
  if (shape.at(-1) === 3 && !shortFirst) {
    const note = `The last axis of ${showShape(shape)} was taken as colour; --axes ${all} makes it a volume.`;
    return { axes: `${others}c`, note };
  }
  if (shape.length === 3 && !shortFirst && !shortLast) {
    return { axes: all, note: `${showShape(shape)} was taken as a volume; --slices or --axes cyx say otherwise.` };
  }
  throw new InputError(
    `the file does not say whether an axis of ${showShape(shape)} is colour or depth. Give --axes c${others} for ` +
      `channels first, --axes ${others}c for channels last, or --axes ${all} for none`,
  );
}

function checked(axes: Axes, shape: Shape): Axes {
  if (axes.length === shape.length && /^(?!.*(.).*\1)[tzyxc]+$/.test(axes) && axes !== "c") return axes;
  throw new InputError(
    `--axes needs one letter for each axis of ${showShape(shape)}, from c (channels), t, z, y and x, but is "${axes}"`,
  );
}

/** The axes of a job's input: from the file if it says, else from `--axes`, else by a convention that a note names. */
export function axesOf({ shape, layout, format }: Subject, { task, settings }: Request): Reading {
  const given = settings.axes;
  if (layout === "stack" && given) return { axes: checked(given, shape) };
  if (layout !== "array") {
    if (!given || given === ofLayout[layout]) return { axes: ofLayout[layout] };
    throw new InputError(`the file says that it is a ${layout.replace("-", " ")} picture; leave out --axes ${given}`);
  }
  if (given?.length === shape.length) return { axes: checked(given, shape) };
  if (shape.length === 0) throw new InputError("it holds a single number, not a picture");
  const long = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const kept = shape.length <= 2 ? [...shape.keys()] : long.length > 0 ? long : [shape.length - 1];
  const lengths = kept.map((axis) => shape[axis]);
  if (kept.length > 4 && !given)
    throw new InputError(`${showShape(shape)} has too many axes; four of them may exceed 1`);
  const spread = ({ axes, note }: Reading): Reading => ({
    axes: shape.map((_, axis) => axes[kept.indexOf(axis)] ?? "-").join(""),
    note,
  });
  if (given) return spread({ axes: checked(given, lengths) });
  if (task === "mri" && format === "cfl") {
    if (kept.at(-1)! > BART_COIL_AXIS) {
      throw new InputError(
        `BART's axis ${kept.at(-1)} of ${showShape(shape)} is in use; take one entry with \`bart slice\``,
      );
    }
    const coils = kept.includes(BART_COIL_AXIS) ? "c" : "";
    return spread({ axes: spatialLetters(kept.length - coils.length) + coils });
  }
  const flat =
    kept.length <= 2 || task === "ct" || (settings.slices && !settings.coils && lengths.at(-1)! > MAX_CHANNELS);
  if (flat) return spread({ axes: spatialLetters(kept.length) });
  return spread(task === "mri" ? ofMri(lengths, settings.coils) : ofPicture(lengths));
}

/** The axes of the file that the library sees, in its order. */
function libraryOrder(axes: Axes): number[] {
  return [...(axes.includes("c") ? [axes.indexOf("c")] : []), ...spatialAxes(axes)];
}

function permuted(tensor: Tensor, order: readonly number[]): Tensor {
  return order.every((axis, i) => axis === i) ? tensor : permuteAxes(tensor, order);
}

export const libraryShape = (shape: Shape, axes: Axes): Shape => libraryOrder(axes).map((axis) => shape[axis]);

/** The inverse of `libraryShape`. */
export function fileShape(shape: Shape, axes: Axes): Shape {
  const order = libraryOrder(axes);
  return [...axes].map((_, axis) => shape[order.indexOf(axis)] ?? 1);
}

/** Channels first, without the axes that are left out. */
export function toLibrary(tensor: Tensor, axes: Axes): Tensor {
  const dropped = [...tensor.shape.keys()].filter((axis) => axes[axis] === "-");
  const { data } = permuted(tensor, [...libraryOrder(axes), ...dropped]);
  return { field: tensor.field, shape: libraryShape(tensor.shape, axes), data };
}

/** The inverse of `toLibrary`. */
export function toFile(tensor: Tensor, axes: Axes): Tensor {
  const order = libraryOrder(axes);
  const back = [...order.keys()].sort((a, b) => order[a] - order[b]);
  return { ...permuted(tensor, back), shape: fileShape(tensor.shape, axes) };
}

/** The axes of one slice of a stack. */
export function sliceAxes(axes: Axes): Axes {
  return [...axes].with(spatialAxes(axes)[0], "-").join("");
}
