import { describeSpace, InputError, lengthOf, requireOneOf, type Tensor } from "@csalsa/core";
import { formats, outputFormats } from "./formats.ts";
import type { EncodedFile, EncodeOptions, Outline, Writer } from "./formats/format.ts";
import type { OutputFormat, PictureToWrite } from "./picture/picture.ts";
import { arrange, requireLayoutFits } from "./write/arrangement.ts";
import { asArray } from "./write/array.ts";
import { hyperstackOf } from "./write/hyperstack.ts";
import { fit, type Levels, unchanged } from "./write/levels.ts";
import { ownLevels, rasterize } from "./write/rasterize.ts";

export interface Encoded {
  /** One file, or for BART the `.cfl` and then its `.hdr`. */
  readonly files: readonly EncodedFile[];
  /** How many values the sample type could not hold. */
  readonly clipped: number;
  /** What was scaled, clipped, assumed or left out, one sentence each. */
  readonly notes: readonly string[];
}

/** The format to write under a file name, by its extension in any case. */
export function formatOfName(name: string): OutputFormat {
  const extension = /(\.nii(?=\.gz$))?\.[^./\\]*$/i.exec(name)?.[0].toLowerCase() ?? "";
  const extensionsOf = (format: OutputFormat): readonly string[] => formats[format].writer.extensions;
  const format = outputFormats.find((each) => extensionsOf(each).includes(extension));
  if (format) return format;
  const cause = extension ? `csalsa does not write ${extension} files` : "the name has no extension";
  throw new InputError(`${name}: ${cause}. End the name with one of ${outputFormats.flatMap(extensionsOf).join(", ")}`);
}

/** Whether a format holds pixels, with their depth and description, and not a bare array. */
export const holdsPixels = (format: OutputFormat): boolean => formats[format].writer.holds !== "array";

function requireQuality(quality: number, format: OutputFormat): void {
  if (!formats[format].writer.hasQuality) {
    throw new InputError(
      `only JPEG and WebP have a quality, but this is ${format}. Leave it out, or write .jpg or .webp`,
    );
  }
  if (!Number.isInteger(quality) || quality < 1 || quality > 100) {
    throw new InputError(`quality must be a whole number from 1 to 100, but is ${quality}`);
  }
}

/** What a format has no room for. */
function lostIn(format: OutputFormat, picture: PictureToWrite): string[] {
  const { holds } = formats[format].writer;
  const { metadata: { icc, exif, resolution } = {}, transfer, affine, alpha, channelNames } = picture;
  const ofPixels = { "colour profile": icc, "transfer curve": !icc && transfer, resolution, EXIF: exif };
  const parts = {
    ...((holds === "array" || holds === "volume") && ofPixels),
    ...(holds === "volume" ? { alpha } : { affine }),
    ...(holds !== "pages" && { "channel names": channelNames?.some(Boolean) }),
  };
  const lost = Object.entries(parts).flatMap(([name, value]) => (value ? [name] : []));
  const reason =
    holds === "array" ? `A .${format} file holds only values, so these` : "This format has no place for them, so these";
  return lost.length > 0 ? [`${reason} were left out: ${lost.join(", ")}.`] : [];
}

function fitted(tensor: Tensor, levels: Levels): { tensor: Tensor; clipped: number; notes: string[] } {
  const { values, ...rest } = fit(tensor.data, levels);
  return { ...rest, tensor: { ...tensor, data: values instanceof Float64Array ? values : new Float64Array(values) } };
}

/** Throws what `encode` would throw for a picture of this outline, at no cost. */
export function requireWritable(outline: Outline, format: OutputFormat, options: EncodeOptions = {}): void {
  const { shape, field = "real", layout = "array", alpha } = outline;
  requireOneOf("format", format, outputFormats);
  const { holds, sampleTypes, requireFits } = formats[format].writer;
  if (options.sampleType) requireOneOf(`the sample type for ${format}`, options.sampleType, sampleTypes(field));
  if (options.quality !== undefined) requireQuality(options.quality, format);
  requireLayoutFits(layout, shape, alpha?.shape);
  if (holds === "display" || (holds === "pages" && !hyperstackOf(outline)))
    arrange({ format, holds }, shape, layout, alpha !== undefined);
  requireFits?.(outline, options);
}

/** The bytes of a file that holds a picture or a bare tensor. */
export async function encode(
  input: PictureToWrite | Tensor,
  format: OutputFormat,
  options: EncodeOptions = {},
): Promise<Encoded> {
  const picture: PictureToWrite = "tensor" in input ? input : { tensor: input };
  const { shape, field, data } = picture.tensor;
  requireWritable({ ...picture, shape, field }, format, options);
  if (data.length !== lengthOf(picture.tensor)) {
    const needed = `${describeSpace({ field, shape })} needs ${lengthOf(picture.tensor)} numbers`;
    throw new InputError(`encode: ${needed}, but has ${data.length}`);
  }
  const writer: Writer = formats[format].writer;
  const offered = writer.sampleTypes(field);
  const lost = lostIn(format, picture);
  if (writer.holds === "array") {
    const array = asArray(picture);
    const wanted = unchanged(options.sampleType ?? ((options.keepType && picture.sampleType) || "float64"));
    const levels = offered.includes(wanted.type) ? wanted : unchanged(offered[offered.length - 1]);
    const { tensor, clipped, notes } = fitted(array.tensor, levels);
    const files = await writer.write(tensor, levels.type, options);
    return { files, clipped, notes: [...array.notes, ...notes, ...lost] };
  }
  if (writer.holds === "volume") {
    const wanted = ownLevels(data, picture, options.sampleType);
    const levels = offered.includes(wanted.type) ? wanted : unchanged("float32");
    const { tensor, clipped, notes } = fitted(picture.tensor, levels);
    const files = await writer.write({ ...picture, tensor }, levels.type, notes);
    return { files, clipped, notes: [...notes, ...lost] };
  }
  const type = offered.length === 1 ? offered[0] : options.sampleType;
  const { values, clipped, notes } = rasterize({ format, holds: writer.holds }, picture, type);
  const files = await writer.write(values, picture, notes, options);
  return { files, clipped, notes: [...notes, ...lost] };
}
