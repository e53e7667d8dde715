import { type Field, InputError, lengthOf, planesOf, requireOneOf, type Shape, type Tensor } from "@csalsa/core";
import { bytesOf, isFloat, sampleTypes } from "./binary/samples.ts";
import { cflAxes, writeCfl } from "./formats/cfl/index.ts";
import { outputFormats } from "./formats.ts";
import { requireMatCanHold, writeMat } from "./formats/mat/write.ts";
import { writeNpy } from "./formats/npy/write.ts";
import type { Layout, OutputFormat, PictureToWrite, SampleType } from "./picture/picture.ts";
import { requireTiffCanHold, writeTiff } from "./formats/tiff/write.ts";
import { arrange, requireLayoutFits } from "./write/arrangement.ts";
import { asArray } from "./write/array.ts";
import { fit, unchanged } from "./write/levels.ts";
import { rasterize } from "./write/rasterize.ts";

export interface EncodeOptions {
  /**
   * The type to store. By default PNG and TIFF keep the picture's own, and .npy and .mat take float64.
   * PNG offers uint8 and uint16, and .cfl only float32.
   */
  readonly sampleType?: SampleType;
  /** Whether .npy and .mat keep the picture's own sample type too, as a conversion should. Default false. */
  readonly keepType?: boolean;
  /** The name of the variable in a .mat file. Default `x`. */
  readonly variable?: string;
}

export interface EncodedFile {
  /** The usual extension, with its dot. */
  readonly suffix: string;
  readonly bytes: Uint8Array;
}

export interface Encoded {
  /** One file, or for BART the `.cfl` and then its `.hdr`. */
  readonly files: readonly EncodedFile[];
  /** How many values the sample type could not hold. */
  readonly clipped: number;
  /** What was scaled, clipped or assumed, one sentence each. */
  readonly notes: readonly string[];
}

/** As much as is known of a result before it has been computed. */
export interface Outline {
  readonly shape: Shape;
  readonly field?: Field;
  readonly layout?: Layout;
  readonly alpha?: { readonly shape: Shape };
  readonly spacing?: readonly number[];
}

function typesOf(format: OutputFormat, field: Field): readonly SampleType[] {
  if (format === "png") return ["uint8", "uint16"];
  if (format === "cfl") return ["float32"];
  if (format === "npy" && field === "complex") return ["float32", "float64"];
  return sampleTypes.filter(
    (type) => type !== "float16" && !(type === "bool" && (format === "tiff" || field === "complex")),
  );
}

/** Throws what `encode` would throw for a picture of this outline, at no cost. */
export function requireWritable(outline: Outline, format: OutputFormat, options: EncodeOptions = {}): void {
  const { shape, field = "real", layout = "array", alpha, spacing } = outline;
  requireOneOf("format", format, outputFormats);
  if (options.sampleType) requireOneOf(`the sample type for ${format}`, options.sampleType, typesOf(format, field));
  requireLayoutFits(layout, shape, alpha?.shape);
  if (format === "png" || format === "tiff") arrange(format, shape, layout, alpha !== undefined);
  if (format === "tiff" && spacing) requireTiffCanHold(spacing);
  if (format === "cfl" && (shape.length > cflAxes || shape.includes(0))) {
    throw new InputError(
      `.cfl holds up to ${cflAxes} axes, none empty, but the shape is [${shape.join(", ")}]. Write .npy`,
    );
  }
  if (format === "mat") {
    const count =
      lengthOf({ field, shape }) + (alpha ? planesOf({ field }) * lengthOf({ ...alpha, field: "real" }) : 0);
    requireMatCanHold(
      options.variable,
      count * bytesOf(options.sampleType ?? (options.keepType ? "uint8" : "float64")),
    );
  }
}

function encodeArray(picture: PictureToWrite, format: "npy" | "mat" | "cfl", options: EncodeOptions): Encoded {
  const array = asArray(picture);
  const own = options.keepType ? picture.sampleType : undefined;
  const keepable = own && (isFloat(own) || typesOf(format, array.tensor.field).includes(own));
  const levels = unchanged(format === "cfl" ? "float32" : (options.sampleType ?? (keepable ? own : "float64")));
  const { values, clipped, notes } = fit(array.tensor.data, levels);
  const tensor = { ...array.tensor, data: values };
  const files =
    format === "cfl"
      ? writeCfl(tensor)
      : format === "npy"
        ? [{ suffix: ".npy", bytes: writeNpy(tensor, levels.type) }]
        : [{ suffix: ".mat", bytes: writeMat(tensor, levels.type, options.variable) }];
  return { files, clipped, notes: [...array.notes, ...notes] };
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
    throw new InputError(
      `encode: ${field} [${shape.join(", ")}] needs ${lengthOf(picture.tensor)} numbers, but has ${data.length}`,
    );
  }
  if (format !== "png" && format !== "tiff") return encodeArray(picture, format, options);
  const { raster, clipped, notes } = rasterize(format, picture, options.sampleType);
  const file =
    format === "png"
      ? { suffix: ".png", bytes: (await import("./formats/png/write.ts")).writePng(raster) }
      : { suffix: ".tif", bytes: writeTiff(raster, picture) };
  return { files: [file], clipped, notes };
}
