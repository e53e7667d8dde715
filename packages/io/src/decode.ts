import { InputError } from "@csalsa/core";
import { asBytes } from "./binary/bytes.ts";
import { detectFormat } from "./detect.ts";
import { formats } from "./formats.ts";
import type { DecodeOptions } from "./formats/format.ts";
import { aboutFile, quote } from "./guards/faults.ts";
import type { Picture } from "./picture/picture.ts";

/** Reads a PNG, TIFF, JPEG, WebP, BMP, PGM, PPM, .npy, .npz, .mat, .cfl or text file. The bytes are not changed. */
export async function decode(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): Promise<Picture> {
  const { name = "", variable, header } = options;
  return aboutFile(name, () => {
    const content = asBytes("decode", bytes);
    const format = header ? "cfl" : detectFormat(content, name);
    if (variable === undefined || formats[format].hasVariables) return formats[format].read(content, options);
    throw new InputError(
      `only .mat and .npz files have variables, but this is ${format}. Leave out ${quote(variable)}`,
    );
  });
}
