import { sizeOf } from "@csalsa/core";
import { damaged } from "../../guards/faults.ts";
import { type Directory, Tag } from "../../tags/directory.ts";
import { imageJDescription } from "./imagej.ts";
import { omeDescription } from "./ome.ts";
import type { PixelFormat } from "./page.ts";

/** An axis along which the pages run: Z is depth, C channels, T time and Q unknown. */
export interface PageAxis {
  readonly name: string;
  readonly length: number;
}

/** What the description of the first page says of the whole file. */
export interface Description {
  readonly source: "ImageJ" | "OME" | "tifffile";
  /** Slowest first. */
  readonly axes: readonly PageAxis[];
  readonly steps?: { readonly x?: number; readonly y?: number; readonly z?: number; readonly unit?: string };
  readonly channelNames?: readonly string[];
  /** In seconds, from one frame to the next. */
  readonly interval?: number;
}

/** tifffile records the shape of the array, whose last axes are those of a page. */
function shapedDescription(json: string, { width, height, samples }: PixelFormat): Description | undefined {
  const shape = /"shape":\s*\[([\d, ]{1,1024})\]/.exec(json)?.[1].split(",").map(Number);
  if (!shape) return undefined;
  const names = /"axes":\s*"([A-Z]+)"/.exec(json)?.[1];
  const leading = [...shape.keys()].findLast((axis) => sizeOf(shape.slice(axis)) === width * height * samples);
  if (leading === undefined) return undefined;
  const axes = shape.slice(0, leading).map((length, i) => ({ name: names?.[i] ?? "Q", length }));
  return { source: "tifffile", axes };
}

export function descriptionOf(directory: Directory, format: PixelFormat): Description | undefined {
  const text = new TextDecoder().decode(directory.field(Tag.description).bytes).replaceAll("\0", "");
  let description: Description | undefined;
  if (/^(ImageJ|SCIFIO)=/.test(text)) description = imageJDescription(text, directory);
  else if (/<(\w{1,20}:)?OME[\s>]/.test(text)) description = omeDescription(text, format);
  else if (text.startsWith("{")) description = shapedDescription(text, format);
  if (description?.axes.some(({ length }) => !Number.isInteger(length) || length < 1)) {
    throw damaged("TIFF", `its ${description.source} metadata states an impossible size`);
  }
  return description;
}
