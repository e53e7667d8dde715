// What goes with a sinogram: its angles and its flat and dark fields, from flags or from the same Data Exchange file.
import {
  gather,
  indexMap,
  InputError,
  planesOf,
  type Shape,
  showShape,
  sizeOf,
  type Tensor,
  zeros,
} from "@csalsa/core";
import type { CtOptions } from "@csalsa/imaging";
import { type Box, cut } from "../files/blocks.ts";
import { sourceOf } from "../files/read.ts";
import { openStored, type Stored } from "../files/stored.ts";
import type { Job, Request } from "../request/job.ts";
import { settingGroups } from "../request/settings.ts";
import { spatialAxes } from "./axes.ts";
import { anglesOf, companionsOf, type Oriented } from "./companions.ts";

/** Small enough to be stored with the parts of a stack, so that none of them reads the files again. */
export interface Scan extends Pick<CtOptions, "axis"> {
  readonly angles?: readonly number[];
  /** The mean of the frames, as [rows, columns], or [columns] for all rows, or a level. */
  readonly flat?: Tensor | number;
  readonly dark?: Tensor | number;
}

const IN_DATA_EXCHANGE = { flat: "data_white", dark: "data_dark", angles: "theta" };

/** The name of a dataset beside the input's, and its contents, if the file is Data Exchange and has it. */
async function besideInput(name: string, { outline }: Stored, dataset: string): Promise<[string, Stored] | undefined> {
  if (outline.format !== "hdf5") return undefined;
  const { path, variable = outline.axes === "yax" ? "exchange/data" : "" } = sourceOf(name);
  if (!/^\/?exchange\w*\/data$/.test(variable)) return undefined;
  const other = variable.replace(/data$/, dataset);
  try {
    return [other, await openStored(`${path}:${other}`)];
  } catch (error) {
    if (error instanceof InputError && error.message.includes("there is no variable")) return undefined;
    throw error;
  }
}

/** Frames stand where the input's file has its angles, or else along the axis that is not as long as the rows. */
function meanOfFrames(name: string, { outline, read }: Stored, input: Oriented, framesFirst: boolean): Tensor {
  const [columns, , rows = 1] = spatialAxes(input.axes)
    .map((axis) => input.outline.shape[axis])
    .reverse();
  const lengths = outline.shape.filter((length) => length > 1);
  const leading = lengths.slice(0, -1);
  const first = outline.axes === "ayx" || (outline.axes !== "yax" && framesFirst);
  const rowAxis = (first ? [1, 0] : [0, 1]).find((axis) => leading[axis] === rows);
  const perRow = rows > 1 && leading.length > 0;
  const fits = perRow ? leading.length <= 2 && rowAxis !== undefined : leading.length <= 1;
  if (outline.field === "complex" || sizeOf(outline.shape) === 0 || (lengths.at(-1) ?? 1) !== columns || !fits) {
    const wanted = rows > 1 ? `${rows} rows of ${columns} columns` : `${columns} columns`;
    const hint = rows > 1 && !framesFirst ? ". If the input is [angles, rows, columns], give --projections" : "";
    throw new InputError(
      `${name} is ${showShape(outline.shape)}, but must be real frames of ${wanted}, like the input's${hint}`,
    );
  }
  const mean = zeros({ field: "real", shape: perRow ? [rows, columns] : [columns] });
  const { data } = read();
  const [frames, size] = [data.length / mean.data.length, mean.data.length];
  for (let i = 0; i < data.length; i++) {
    const at = rowAxis === 0 && perRow ? Math.floor(i / (frames * columns)) * columns + (i % columns) : i % size;
    mean.data[at] += data[i] / frames;
  }
  return mean;
}

/** `framesFirst` says that the input's file holds projections, which `input` presents as sinograms. */
export async function openScan(
  { input: name, settings }: Omit<Job, "output">,
  input: Oriented,
  framesFirst: boolean,
): Promise<{ scan: Scan; notes: string[] }> {
  if (spatialAxes(input.axes).length < 2) throw new InputError("a sinogram needs two axes: angles and columns");
  const taken: string[] = [];
  async function own(key: keyof typeof IN_DATA_EXCHANGE): Promise<[string, Stored] | undefined> {
    const found = settings[key] === undefined ? await besideInput(name, input, IN_DATA_EXCHANGE[key]) : undefined;
    if (found) taken.push(`--${key} from ${found[0]}`);
    return found;
  }
  async function field(key: "flat" | "dark"): Promise<Scan["flat"]> {
    const file = companionsOf(settings)[key];
    const found: [string, Stored] | undefined = file === undefined ? await own(key) : [file, await openStored(file)];
    if (found) return meanOfFrames(...found, input, framesFirst);
    return settings[key] === undefined ? undefined : Number(settings[key]);
  }
  const flat = await field("flat");
  const dark = flat === undefined && settings.dark === undefined ? undefined : await field("dark");
  const theta = await own("angles");
  const views = input.outline.shape[spatialAxes(input.axes).at(-2)!];
  const angles = theta && (await anglesOf(`${sourceOf(name).path}:${theta[0]}`, views));
  return { scan: { flat, dark, angles }, notes: taken.length > 0 ? [`The file gave ${taken.join(", ")}.`] : [] };
}

/** One row in `every` of a sinogram. */
export function thinned(sinogram: Tensor, every: number = 1): Tensor {
  const { field, shape } = sinogram;
  const rows = shape.length - 2;
  const kept = shape.with(rows, Math.ceil(shape[rows] / every));
  const planes = planesOf(sinogram);
  const indices = indexMap([planes, ...kept], [planes, ...shape], (axis, i) => (axis === rows + 1 ? i * every : i));
  return { field, shape: kept, data: gather(sinogram.data, indices) };
}

/** The options for a box of the input, which the library sees in this `shape`. */
export async function scanOptions(
  { settings }: Request,
  { axes, scan = {} }: Pick<Oriented, "axes"> & { readonly scan?: Scan },
  box: Box,
  shape: Shape,
): Promise<CtOptions> {
  const { angles: given = settingGroups.Measurement.angles.default, every = 1 } = settings;
  const angles = scan.angles ?? (await anglesOf(given, shape[shape.length - 2]));
  const rows = spatialAxes(axes).at(-3)!;
  function under(field: Scan["flat"]): Scan["flat"] {
    if (typeof field !== "object" || field.shape.length === 1) return field;
    const part = cut(field, { start: [box.start[rows], 0], shape: [box.shape[rows], field.shape[1]] });
    return box.shape[rows] === 1 ? { ...part, shape: part.shape.slice(1) } : part;
  }
  return {
    angles: angles.filter((_, i) => i % every === 0),
    flat: under(scan.flat),
    dark: under(scan.dark),
    axis: scan.axis,
  };
}
