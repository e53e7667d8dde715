import { InputError, type Shape, showShape, type Tensor } from "@csalsa/core";
import { type InputFormat, type Layout, permuteAxes, type Picture } from "@csalsa/io";
import type { Request } from "../request/job.ts";

/**
 * What each axis of a file means, one letter an axis: `c` for channels or coils, `-` for an axis that is left out
 * because it has length 1, and `t`, `z`, `y` or `x` for one along which the picture extends. In upper case, its
 * entries are separate problems.
 */
export type Axes = string;

const ofLayout = { grey: "yx", colour: "cyx", stack: "zyx", "colour-stack": "czyx" };
/** An axis this short at either end of an array may well be colour. */
const MAX_CHANNELS = 4;
const BART_COIL_AXIS = 3;

const isSpatial = (letter: string): boolean => letter !== "c" && letter !== "-";
export const spatialAxes = (axes: Axes): number[] => [...axes].flatMap((letter, i) => (isSpatial(letter) ? [i] : []));

const spatialLetters = (count: number): string => "tzyx".slice(4 - count);

interface Subject extends Pick<Picture, "axes" | "hyperstack"> {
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
  if (axes.length === shape.length && /^(?=.*[tzyx])[tzyxcTZ]+$/.test(axes) && !/(.).*\1/i.test(axes)) return axes;
  throw new InputError(
    `--axes needs one letter for each axis of ${showShape(shape)}, from c (channels), t, z, y and x, but is "${axes}". ` +
      "A capital T or Z has that axis solved one by one",
  );
}

/** The axes as the file names them, if it names them all. Frames are separate problems, and so are measured slices. */
function ofFile({ shape, layout, format, axes = "", hyperstack }: Subject, { task }: Request): Axes | undefined {
  if (layout !== "array") return axes.includes("t") ? axes.replace("t", "T") : ofLayout[layout];
  // A TIFF's samples may be anything, unless it is a hyperstack.
  if (axes === "" || axes.includes("?") || (format === "tiff" && !hyperstack)) return undefined;
  const projections: Record<string, Axes | undefined> = { ayx: "Tyx", yax: task === "ct" ? "zyx" : "Zyx" };
  const letters = projections[axes] ?? axes.replace("t", "T").replace("s", "Z");
  return letters.replace(/[TZz]/g, (letter, axis: number) => (shape[axis] > 1 ? letter : "-"));
}

/** From `--axes`, else from the file if it says, else by a convention that a note names. */
function meaningOf(subject: Subject, request: Request): Reading {
  const [{ shape, layout, format }, { task, settings }] = [subject, request];
  const given = settings.axes;
  const own = given ? undefined : ofFile(subject, request);
  if (own) return { axes: own };
  if (layout === "stack") return { axes: checked(given!, shape) };
  if (layout !== "array") {
    if (given!.replace(/[tTZ]/, "z") === ofLayout[layout]) return { axes: given! };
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

/** The axes of a job's input. `--slices` separates the first along which it extends. */
export function axesOf(subject: Subject, request: Request): Reading {
  const { axes, note } = meaningOf(subject, request);
  if (!request.settings.slices) return { axes, note };
  // A scan may well have a single slice.
  if (spatialAxes(axes).length < 3 && !subject.axes?.match(/[sa]/)) {
    throw new InputError(`--slices needs a stack, but ${showShape(subject.shape)} is one picture`);
  }
  return {
    axes: spatialAxes(axes).length < 3 ? axes : axes.replace(/[tzyx]/i, (letter) => letter.toUpperCase()),
    note,
  };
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

/** The axes of one problem: of a frame or a slice, or all of them. */
export const sliceAxes = (axes: Axes): Axes => axes.replace(/[A-Z]/g, "-");

/** Of the steps that a file states for depth, rows and columns, those along the axes of one problem, if each has one. */
export function stepsAlong(steps: readonly number[] = [], axes: Axes): number[] | undefined {
  const spatial = spatialAxes(axes);
  const stated = spatial.length > steps.length ? spatial.filter((axis) => !/t/i.test(axes[axis])) : spatial;
  const along = spatialAxes(sliceAxes(axes)).map((axis) =>
    stated.includes(axis) ? steps[steps.length - stated.length + stated.indexOf(axis)] : undefined,
  );
  return along.every((step) => step !== undefined) ? along : undefined;
}

/** Says how to solve a time-lapse otherwise, where the flags may not do what was meant. */
export function timeNotes({ settings }: Request, axes: Axes): string[] {
  const letters = axes.replaceAll("-", "");
  if (settings.axes?.includes("t") && axes.includes("t")) {
    return [
      `Time was solved as one more axis of the picture; --axes ${letters.replace("t", "T")} solves each frame on its own.`,
    ];
  }
  if (!settings.slices || !/T.*z/.test(axes)) return [];
  return [
    `--slices parted the first axis, so each problem was a volume; --axes ${letters.replace("z", "Z")} solves each slice of each.`,
  ];
}
