// OME's description of a hyperstack, both ways.
import { stridesOf } from "@csalsa/core";
import { damaged, unsupported } from "../../guards/faults.ts";
import type { PictureToWrite } from "../../picture/picture.ts";
import { micrometresIn, secondsIn } from "../../picture/units.ts";
import type { PageCounts } from "../../write/hyperstack.ts";
import type { Raster } from "../../write/rasterize.ts";
import type { Description, PageAxis } from "./description.ts";
import type { PixelFormat } from "./page.ts";

export const exportSeries = "Open it in Fiji with Bio-Formats, and save the series that you want as a plain TIFF";

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

function unescaped(text: string): string {
  return text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]{2,4});/gi, (whole, name: string) => {
    const code = Number(`0${name.slice(1)}`);
    return name[0] === "#" && code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(name) ?? whole);
  });
}

/** In ASCII, as TIFF asks, and without the characters that XML cannot hold. */
function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")
    .replace(/[^ -~]|[&<>"]/gu, (letter) => `&#${letter.codePointAt(0)};`);
}

/** The start of each such element, up to the next one. A value may hold ">", but never "<". */
function elementsOf(xml: string, name: string): string[] {
  return xml.match(new RegExp(`<(?:\\w{1,20}:)?${name}\\s[^<]*`, "g")) ?? [];
}

function attributeOf(element: string, name: string): string | undefined {
  const [, double, single] = new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)|'([^']*))`).exec(element) ?? [];
  return (double ?? single) && unescaped(double ?? single);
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

export function omeDescription(xml: string, { samples }: PixelFormat): Description {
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
    const scale = micrometresIn(attributeOf(pixels, `PhysicalSize${name}Unit`) ?? "µm");
    return Number(attributeOf(pixels, `PhysicalSize${name}`)) * (scale ?? NaN);
  });
  const seconds = secondsIn(attributeOf(pixels, "TimeIncrementUnit") ?? "s") ?? NaN;
  const channelNames = elementsOf(xml, "Channel").map((channel) => attributeOf(channel, "Name") ?? "");
  const interval = Number(attributeOf(pixels, "TimeIncrement")) * seconds;
  return { source: "OME", axes, steps: { x, y, z, unit: "µm" }, channelNames, interval };
}

const SCHEMA = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
const TYPE_NAMES: Partial<Record<Raster["type"], string>> = { bool: "bit", float32: "float", float64: "double" };

function element(name: string, attributes: Record<string, string | number | false | undefined>, content = ""): string {
  const given = Object.entries(attributes).filter(([, value]) => value);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escaped(`${value}`)}"`).join("")}>${content}</${name}>`;
}

/** Lengths are in OME's default unit, the micrometre. */
export function omeText({ t, z, c }: PageCounts, raster: Raster, picture: PictureToWrite, notes: string[]): string {
  const { spacing = [], spacingUnit, frameInterval, channelNames = [] } = picture;
  const scale = micrometresIn(spacingUnit);
  if (spacing.length > 0 && !scale) notes.push("The spacing was left out, since OME takes only units of length.");
  const [x, y, depth] = scale ? spacing.map((step) => Number((step * scale).toPrecision(14))).reverse() : [];
  const samples = raster.channels.length;
  const channels = Array.from({ length: c }, (_, i) =>
    element("Channel", {
      ID: `Channel:0:${i}`,
      Name: channelNames.length === c && channelNames[i],
      SamplesPerPixel: samples,
    }),
  );
  const pixels = {
    ...{ ID: "Pixels:0", DimensionOrder: "XYCZT", Type: TYPE_NAMES[raster.type] ?? raster.type },
    ...{ SizeX: raster.width, SizeY: raster.height, SizeC: c * samples, SizeZ: z, SizeT: t },
    ...{ PhysicalSizeX: x, PhysicalSizeY: y, PhysicalSizeZ: depth, TimeIncrement: t > 1 && frameInterval },
    ...{ PhysicalSizeXUnit: x && "µm", PhysicalSizeYUnit: y && "µm", PhysicalSizeZUnit: depth && "µm" },
    Interleaved: samples > 1 && "true",
  };
  const planes = `<TiffData IFD="0" PlaneCount="${raster.pages}"/>`;
  const image = element("Image", { ID: "Image:0" }, element("Pixels", pixels, channels.join("") + planes));
  return `<?xml version="1.0" encoding="UTF-8"?>${element("OME", { xmlns: SCHEMA }, image)}`;
}
