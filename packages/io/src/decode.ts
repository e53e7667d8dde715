import { InputError } from "@csalsa/core";
import { asBytes } from "./binary/bytes.ts";
import { detectFormat } from "./detect.ts";
import { formats } from "./formats.ts";
import type { DecodeOptions, SeriesFile } from "./formats/format.ts";
import { isNiftiPair } from "./formats/nifti/index.ts";
import { aboutFile, quote } from "./guards/faults.ts";
import type { Picture } from "./picture/picture.ts";

/** Reads a picture, an array, a table of text, or the file of a scanner or microscope. The bytes are not changed. */
export async function decode(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): Promise<Picture> {
  const { name = "", variable, header } = options;
  return aboutFile(name, async () => {
    const content = asBytes("decode", bytes);
    const format = !header
      ? await detectFormat(content, name)
      : isNiftiPair(asBytes("decode", header), name)
        ? "nifti"
        : "cfl";
    if (variable === undefined || formats[format].hasVariables) return formats[format].read(content, options);
    throw new InputError(
      `only .mat, .npz, HDF5 and FITS files have variables, but this is ${format}. Leave out ${quote(variable)}`,
    );
  });
}

/**
 * Reads the DICOM files of one series, given in any order, as a volume in order of position. Of several series,
 * `variable` picks one by its number.
 */
export async function decodeSeries(
  files: Iterable<SeriesFile>,
  { name, variable }: Pick<DecodeOptions, "name" | "variable"> = {},
): Promise<Picture> {
  return aboutFile(name, async () => (await import("./formats/dicom/read.ts")).readSeries(files, variable));
}
