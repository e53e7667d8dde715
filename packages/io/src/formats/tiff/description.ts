import { sizeOf, stridesOf } from "@csalsa/core";
import { damaged, unsupported } from "../../guards/faults.ts";
import { type Directory, Tag } from "../../tags/directory.ts";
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
}

export const exportSeries = "Open it in Fiji with Bio-Formats, and save the series that you want as a plain TIFF";

function imageJDescription(description: string, directory: Directory): Description {
  const text = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, "m").exec(description)?.[1].trim();
  const axis = (name: string, key: string): PageAxis => ({ name, length: Number(text(key) ?? 1) });
  const stated = [axis("T", "frames"), axis("Z", "slices"), axis("C", "channels")];
  const axes = stated.every(({ length }) => length === 1) ? [axis("Z", "images")] : stated;
  const unit = text("unit")?.replace(/\\u([\da-f]{4})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  const oneUnit = ["yunit", "zunit"].every((key) => (text(key) ?? text("unit")) === text("unit"));
  if (!oneUnit || (unit === undefined && text("spacing") === undefined)) return { source: "ImageJ", axes };
  const [x, y] = [Tag.xResolution, Tag.yResolution].map((tag) => 1 / (directory.number(tag) ?? 1));
  // ImageJ leaves out a spacing of 1.
  return { source: "ImageJ", axes, steps: { x, y, z: Math.abs(Number(text("spacing") ?? 1)), unit } };
}

const micrometres = new Map(Object.entries({ m: 1e6, cm: 1e4, mm: 1e3, um: 1, nm: 1e-3, Å: 1e-4, pm: 1e-6 }));
/** The micro sign, the Greek letter, and the sign as XML escapes it. */
const micro = /^(\u00b5|\u03bc|&#181;|&#xB5;)/;

function elementsOf(xml: string, name: string): string[] {
  return xml.match(new RegExp(`<(?:\\w{1,20}:)?${name}\\s[^<>]*`, "g")) ?? [];
}

function attributeOf(element: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(element)?.[1];
}

/** TiffData elements may put any plane on any page; we read only files in which they follow the dimension order. */
function requirePlanesInOrder(xml: string, axes: readonly PageAxis[]): void {
  const strides = stridesOf(axes.map(({ length }) => length));
  for (const element of elementsOf(xml, "TiffData")) {
    const index = (attribute: string): number => Number(attributeOf(element, attribute) ?? 0);
    if (axes.reduce((plane, { name }, i) => plane + strides[i] * index(`First${name}`), 0) === index("IFD")) continue;
    throw unsupported("OME-TIFF whose planes are out of order or spread over several files", exportSeries);
  }
}

function omeDescription(xml: string, { samples }: PixelFormat): Description {
  const series = elementsOf(xml, "Pixels");
  if (series.length === 0) throw unsupported("OME-TIFF described in another file", exportSeries);
  if (series.length > 1) throw unsupported(`OME-TIFF with ${series.length} series`, exportSeries);
  const [pixels] = series;
  const order = attributeOf(pixels, "DimensionOrder") ?? "";
  if ([...order].sort().join("") !== "CTXYZ") throw damaged("TIFF", "its OME metadata has no valid DimensionOrder");
  const axes = [...order.slice(2)].reverse().map((name) => {
    const length = Number(attributeOf(pixels, `Size${name}`));
    return { name, length: name === "C" ? Math.ceil(length / samples) : length };
  });
  requirePlanesInOrder(xml, axes);
  const [x, y, z] = ["X", "Y", "Z"].map((name) => {
    const scale = micrometres.get(attributeOf(pixels, `PhysicalSize${name}Unit`)?.replace(micro, "u") ?? "um");
    return Number(attributeOf(pixels, `PhysicalSize${name}`)) * (scale ?? NaN);
  });
  return { source: "OME", axes, steps: { x, y, z, unit: "µm" } };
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
