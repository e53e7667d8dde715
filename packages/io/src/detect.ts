import { InputError } from "@csalsa/core";
import { hasSignature } from "./binary/bytes.ts";
import { isGzip } from "./binary/stream.ts";
import { asPicture, unsupported } from "./guards/faults.ts";
import { formats, inputFormats } from "./formats.ts";
import type { InputFormat } from "./picture/picture.ts";

/** Formats that we do not read, known so that the refusal can name them. */
const strangers: readonly [signature: string, offset: number, feature: string, wayOut: string][] = [
  ["# Created by Octave", 0, "Octave's text format", "In Octave, load it and save it again with save -v7"],
  ["Octave-1-", 0, "Octave's binary format", "In Octave, load it and save it again with save -v7"],
  ["# Dimensions", 0, "a BART .hdr file by itself", "Name the .cfl file beside it"],
  ["version https://git-lfs", 0, "Git LFS pointers", "Fetch the file itself with git lfs pull"],
  ["GIF8", 0, "GIF", asPicture],
  ["ftyp", 4, "HEIC, AVIF or video files", asPicture],
  ["jP  ", 4, "JPEG 2000", asPicture],
  ["JXL ", 4, "JPEG XL", asPicture],
  ["\xff\x0a", 0, "JPEG XL", asPicture],
  ["8BPS", 0, "Photoshop files", asPicture],
  ["v/1\x01", 0, "OpenEXR", asPicture],
  ["%PDF", 0, "PDF", asPicture],
  ["ni1\0", 344, "a NIfTI .hdr file by itself", "Name the .img file beside it"],
  ["ZISRAW", 0, "Zeiss CZI", "Export it as TIFF from Fiji"],
  ["\xd0\xcf\x11\xe0", 0, "Excel workbooks", "Save the sheet as CSV"],
];

/** As far as NIfTI's signature, which lies farthest in. */
const SIGNATURE_BYTES = 348;

async function detectGzipped(bytes: Uint8Array): Promise<InputFormat> {
  const start = (await import("./binary/inflater.ts")).startOfGzip(bytes, SIGNATURE_BYTES);
  const known = inputFormats.find((format) => formats[format].mayBeGzipped && formats[format].recognises?.(start, ""));
  if (known) return known;
  throw unsupported("gzip archives other than of NIfTI, FITS and MRC", "Unpack it first");
}

export async function detectFormat(bytes: Uint8Array, name: string): Promise<InputFormat> {
  if (bytes.length === 0) throw new InputError("the file is empty");
  const known = inputFormats.find((format) => formats[format].recognises?.(bytes, name));
  if (known) return known;
  if (isGzip(bytes)) return detectGzipped(bytes);
  const stranger = strangers.find(([signature, offset]) => hasSignature(bytes, signature, offset));
  if (stranger) throw unsupported(stranger[2], stranger[3]);
  if (/^P[147]\r?\n/.test(String.fromCharCode(...bytes.subarray(0, 4)))) throw unsupported("PBM or PAM", asPicture);
  const likely = inputFormats.find((format) => formats[format].resembles?.(bytes, name));
  if (likely) return likely;
  throw new InputError(
    "the content is not PNG, TIFF, JPEG, WebP, BMP, PGM, PPM, DICOM, NIfTI, HDF5, FITS, MRC, .npy, .npz, .mat or " +
      "text. Convert it to one of those; if it should be one already, it is damaged",
  );
}
