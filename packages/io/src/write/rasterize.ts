import { magnitude } from "@csalsa/core";
import { isFloat, rangeOfType, type SampleType, splitPlanes, type StoredType, type Values } from "../binary/samples.ts";
import { channelsFirst, type PictureToWrite } from "../picture/picture.ts";
import { arrange, type Target } from "./arrangement.ts";
import { asPages, hyperstackOf, type PageCounts } from "./hyperstack.ts";
import {
  fit,
  type Fitted,
  guessedLevels,
  isBinary,
  type Levels,
  magnitudeLevels,
  stretched,
  unchanged,
} from "./levels.ts";

/** A picture ready for a format of pixels: its values are ones that `type` can hold. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly pages: number;
  /** Grey, or red, green and blue; then alpha, if there is any. Each is [pages, height, width]. */
  readonly channels: readonly Values[];
  readonly type: StoredType;
  /** Present if the pages are more than the slices of a stack. */
  readonly counts?: PageCounts;
}

/** The value of an opaque pixel's alpha. */
function opaqueOf({ range, sampleType }: PictureToWrite): number {
  return range?.[1] ?? (sampleType && !isFloat(sampleType) ? rangeOfType(sampleType)[1] : 1);
}

/** The same picture with its values divided by their opacity, for formats that cannot say they were not. */
function withStraightAlpha(picture: PictureToWrite): PictureToWrite {
  const { tensor, alpha, premultiplied } = picture;
  if (!alpha || !premultiplied) return picture;
  const opaque = opaqueOf(picture);
  const data = tensor.data.map((value, i) => {
    const opacity = alpha.data[i % alpha.data.length];
    return opacity > 0 ? (value * opaque) / opacity : 0;
  });
  return { ...picture, tensor: { ...tensor, data }, premultiplied: false };
}

function displayLevels(
  values: Float64Array,
  { range, sampleType }: PictureToWrite,
  asked?: "uint8" | "uint16",
): Levels {
  const known = range ?? (sampleType === "uint8" || sampleType === "uint16" ? rangeOfType(sampleType) : undefined);
  if (!known || known[0] < 0 || known[1] > 65535) return guessedLevels(values, asked);
  const type = known[1] > 255 ? "uint16" : "uint8";
  return (asked ?? type) !== type || known[1] < 255 ? stretched(asked ?? type, known) : unchanged(type, known);
}

/** The picture's own type, else float32. */
export function ownLevels(values: Float64Array, { sampleType, range }: PictureToWrite, asked?: SampleType): Levels {
  if (asked && asked !== sampleType) return unchanged(asked);
  if (sampleType === "bool") return unchanged(isBinary(values) ? "uint8" : "float32");
  return unchanged(sampleType ?? "float32", range);
}

function chooseLevels(display: boolean, values: Float64Array, picture: PictureToWrite, asked?: SampleType): Levels {
  if (picture.tensor.field === "complex") return magnitudeLevels(values, asked ?? (display ? "uint8" : "uint16"));
  return display
    ? displayLevels(values, picture, asked as "uint8" | "uint16" | undefined)
    : ownLevels(values, picture, asked);
}

function fitAlpha(alpha: Float64Array, opaque: number, levels: Levels, keepsUnits: boolean): Values {
  if (isFloat(levels.type)) return alpha.map((value) => value / opaque);
  return fit(alpha, { ...levels, from: keepsUnits ? undefined : [0, opaque] }).values;
}

/** Turns a picture into the samples of a format of pixels. */
export function rasterize(target: Target, given: PictureToWrite, asked?: SampleType): Fitted<Raster> {
  const display = target.holds === "display";
  const hyperstack = display ? undefined : hyperstackOf({ ...given, shape: given.tensor.shape });
  const picture = display ? withStraightAlpha(given) : hyperstack ? asPages(given, hyperstack) : given;
  const { tensor, alpha, layout = "array" } = picture;
  const { pages, height, width, ...axes } = arrange(target, tensor.shape, layout, alpha !== undefined);
  const real = tensor.field === "complex" ? magnitude(tensor) : tensor;
  const { data } = axes.channelsLast
    ? channelsFirst({ ...real, shape: [pages * height * width, axes.channels] })
    : real;

  const oneBit = picture.sampleType === "bool" && !asked && !alpha && axes.channels === 1 && isBinary(data);
  const levels = oneBit ? unchanged("bool") : chooseLevels(display, data, picture, asked);
  const { values, clipped, notes } = fit(data, levels);
  const channels = splitPlanes(values, axes.channels);
  const opaque = opaqueOf(picture);
  if (alpha) channels.push(fitAlpha(alpha.data, opaque, levels, levels.to?.[1] === opaque));
  const straightened =
    !display || picture === given
      ? undefined
      : `The values were divided by alpha, as ${target.format.toUpperCase()} requires.`;
  const raster = { pages, height, width, channels, type: levels.type, counts: hyperstack?.counts };
  const all = [axes.note, straightened, levels.note, ...notes];
  return { values: raster, clipped, notes: all.filter((note) => note !== undefined) };
}
