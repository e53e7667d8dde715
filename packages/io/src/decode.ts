import { InputError } from "@csalsa/core";
import { asBytes } from "./binary/bytes.ts";
import { readCfl } from "./formats/cfl/index.ts";
import { detectFormat } from "./detect.ts";
import { quote } from "./guards/faults.ts";
import { readNpy } from "./formats/npy/read.ts";
import type { Picture } from "./picture/picture.ts";

export interface DecodeOptions {
  /** The file's name, for messages. The format is found from the content. */
  readonly name?: string;
  /** Which array of a .mat or .npz file to read. Needed only if there are several. */
  readonly variable?: string;
  /** The bytes of the `.hdr` file that belongs to a BART `.cfl`. */
  readonly header?: Uint8Array;
}

// Readers are imported on demand, so that a program loads only the codecs that its files need.
async function read(bytes: Uint8Array, { name = "", variable, header }: DecodeOptions): Promise<Picture> {
  const format = header ? "cfl" : detectFormat(bytes, name);
  if (variable !== undefined && format !== "mat" && format !== "npz") {
    throw new InputError(
      `only .mat and .npz files have variables, but this is ${format}. Leave out ${quote(variable)}`,
    );
  }
  switch (format) {
    case "cfl":
      if (!header) throw new InputError("a BART .cfl file needs its .hdr file, which holds the dimensions");
      return readCfl(bytes, asBytes("decode", header));
    case "npy":
      return readNpy(bytes);
    case "png":
      return (await import("./formats/png/read.ts")).readPng(bytes);
    case "npz":
      return (await import("./formats/npz/read.ts")).readNpz(bytes, variable);
    case "mat":
      return (await import("./formats/mat/read.ts")).readMat(bytes, variable);
    case "tiff":
      return (await import("./formats/tiff/read.ts")).readTiff(bytes);
    case "jpeg":
      return (await import("./formats/jpeg/read.ts")).readJpeg(bytes);
    case "text":
      return (await import("./formats/text/read.ts")).readText(bytes);
  }
}

/** Reads a PNG, TIFF, JPEG, .npy, .npz, .mat, .cfl or text file. The bytes are not changed. */
export async function decode(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): Promise<Picture> {
  try {
    return await read(asBytes("decode", bytes), options);
  } catch (error) {
    if (!options.name || !(error instanceof InputError)) throw error;
    throw new InputError(`${options.name}: ${error.message}`, { cause: error });
  }
}
