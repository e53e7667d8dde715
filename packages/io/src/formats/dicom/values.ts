// From the stored numbers of a frame to what they stand for.
import { integerRange, isFloat } from "../../binary/samples.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import type { Picture } from "../../picture/picture.ts";
import { rescale, rescaledType } from "../../picture/rescale.ts";
import { type Attributes, Tag } from "./attributes.ts";
import type { Frame } from "./geometry.ts";
import type { Image } from "./image.ts";

/** The other bits may hold an overlay, and a codec may give signed numbers as unsigned ones. */
function keepStoredBits(plane: Float64Array, { attributes, pixels, bitsAllocated, bitsStored, type }: Image): void {
  const highBit = attributes.binary(Tag.highBit)[0];
  const top = !pixels.fragments && highBit >= bitsStored && highBit < bitsAllocated ? highBit + 1 : bitsStored;
  const [up, down] = [32 - top, 32 - bitsStored];
  if (type.startsWith("int")) for (let i = 0; i < plane.length; i++) plane[i] = (plane[i] << up) >> down;
  else for (let i = 0; i < plane.length; i++) plane[i] = (plane[i] << up) >>> down;
}

/** The full-range equations of ITU-R BT.601. */
function toRgb([red, green, blue]: readonly Float64Array[], bits: number): void {
  const level = (value: number): number => Math.min(Math.max(Math.round(value), 0), 2 ** bits - 1);
  for (let i = 0, middle = 2 ** (bits - 1); i < red.length; i++) {
    const [y, cb, cr] = [red[i], green[i] - middle, blue[i] - middle];
    red[i] = level(y + 1.402 * cr);
    green[i] = level(y - 0.344136 * cb - 0.714136 * cr);
    blue[i] = level(y + 1.772 * cb);
  }
}

/** A descriptor holds the number of entries, the value that takes the first, and their bits. */
function tableOf({ attributes, type }: Image, descriptor: number, tag: number) {
  const count = attributes.binary(descriptor)[0] || 2 ** 16;
  const first = attributes.binary(descriptor, type.startsWith("int") ? "int16" : "uint16")[1];
  const { length } = attributes.bytes(tag);
  if (length === 0)
    throw unsupported("DICOM whose palette is segmented or missing", "Apply it with gdcmconv --apply-lut");
  if (length < count || first === undefined)
    throw damaged("DICOM", `a lookup table lacks some of its ${count} entries`);
  return { first, count, entries: attributes.binary(tag, length < 2 * count ? "uint8" : "uint16") };
}

function lookUp(
  source: Float64Array,
  target: Float64Array,
  { first, count, entries }: ReturnType<typeof tableOf>,
): void {
  for (let i = 0; i < source.length; i++) target[i] = entries[Math.min(Math.max(source[i] - first, 0), count - 1)];
}

const hasPalette = ({ channels, samples }: Image): boolean => channels > samples;
const hasLookupTable = ({ attributes, channels, type }: Image): boolean =>
  channels === 1 && !isFloat(type) && attributes.bytes(Tag.lookupTable).length > 0;

function scaleOf(attributes: Attributes): [slope: number, intercept: number] {
  const [slope, intercept] = [Tag.slope, Tag.intercept].map((tag) =>
    attributes.text(tag) ? (attributes.number(tag) ?? NaN) : 0,
  );
  if (Number.isNaN(slope + intercept)) throw damaged("DICOM", "its rescaling is no number");
  return [slope || 1, intercept];
}

/** In place. There is a plane for each channel, of which the first hold the stored samples. */
export function interpret({ image, attributes }: Frame, planes: readonly Float64Array[], lumaChroma: boolean): void {
  if (!isFloat(image.type)) for (const plane of planes.slice(0, image.samples)) keepStoredBits(plane, image);
  if (lumaChroma) toRgb(planes, image.bitsStored);
  if (hasPalette(image)) {
    const tables = [Tag.red, Tag.green, Tag.blue].map((tag) => tableOf(image, Tag.paletteDescriptor, tag));
    for (const channel of [2, 1, 0]) lookUp(planes[0], planes[channel], tables[channel]);
  } else if (hasLookupTable(image)) lookUp(planes[0], planes[0], tableOf(image, Tag.lookupDescriptor, Tag.lookupTable));
  else if (image.channels === 1) rescale(planes[0], ...scaleOf(attributes));
}

/** The type and range of the interpreted values. */
export function levelsOf(
  frames: readonly Frame[],
  data: Float64Array,
): Pick<Picture, "sampleType" | "range" | "notes"> {
  const [{ image }] = frames;
  if (hasPalette(image) || hasLookupTable(image)) {
    const narrow = hasPalette(image) && data.every((value) => value < 256);
    const notes = hasPalette(image) ? [] : ["The stored values were put through the modality's lookup table."];
    return { sampleType: narrow ? "uint8" : "uint16", range: [0, narrow ? 255 : 65535], notes };
  }
  const scales = image.channels === 1 ? frames.map(({ attributes }) => scaleOf(attributes)) : [];
  const distinct = new Set(scales.map(String));
  if (scales.some(([slope, intercept]) => slope !== 1 || intercept !== 0)) {
    const by =
      distinct.size > 1
        ? "each frame's own slope and intercept"
        : `a slope of ${scales[0][0]} and an intercept of ${scales[0][1]}`;
    const sampleType = rescaledType(
      data,
      image.type,
      scales.map(([slope]) => slope),
    );
    return { sampleType, notes: [`The stored values were rescaled by ${by}.`] };
  }
  if (frames.some((frame) => frame.image.type !== image.type)) return { sampleType: "float64", notes: [] };
  const bits = frames.reduce((most, frame) => Math.max(most, frame.image.bitsStored), 0);
  return {
    sampleType: image.type,
    ...(["bool", "uint8", "uint16"].includes(image.type) && { range: integerRange(bits, false) }),
    notes: [],
  };
}
