import { InputError } from "@csalsa/core";
import { hasSignature, viewOf } from "./binary/bytes.ts";
import { asPicture, unsupported } from "./guards/faults.ts";
import { extensionOf } from "./formats.ts";
import { npySignature } from "./formats/npy/header.ts";
import type { InputFormat } from "./picture/picture.ts";

const signatures: readonly [string, InputFormat][] = [
  ["\x89PNG\r\n\x1a\n", "png"],
  ["\xff\xd8\xff", "jpeg"],
  ["II*\0", "tiff"],
  ["MM\0*", "tiff"],
  ["II+\0", "tiff"],
  ["MM\0+", "tiff"],
  [npySignature, "npy"],
  ["PK\x03\x04", "npz"],
  ["PK\x05\x06", "npz"],
];

const asVersion7 = "In MATLAB, load it and save it again with save(name, '-v7')";
const strangers: readonly [signature: string, offset: number, feature: string, wayOut: string][] = [
  ["\0\x02IM", 124, "MATLAB 7.3 (HDF5) files", asVersion7],
  ["\x02\0MI", 124, "MATLAB 7.3 (HDF5) files", asVersion7],
  ["\x89HDF", 0, "HDF5 files", "Export the array with h5py and np.save"],
  ["# Created by Octave", 0, "Octave's text format", "In Octave, load it and save it again with save -v7"],
  ["Octave-1-", 0, "Octave's binary format", "In Octave, load it and save it again with save -v7"],
  ["# Dimensions", 0, "a BART .hdr file by itself", "Name the .cfl file beside it"],
  ["version https://git-lfs", 0, "Git LFS pointers", "Fetch the file itself with git lfs pull"],
  ["GIF8", 0, "GIF", asPicture],
  ["WEBP", 8, "WebP", asPicture],
  ["ftyp", 4, "HEIC, AVIF or video files", asPicture],
  ["jP  ", 4, "JPEG 2000", asPicture],
  ["JXL ", 4, "JPEG XL", asPicture],
  ["\xff\x0a", 0, "JPEG XL", asPicture],
  ["8BPS", 0, "Photoshop files", asPicture],
  ["v/1\x01", 0, "OpenEXR", asPicture],
  ["%PDF", 0, "PDF", asPicture],
  ["DICM", 128, "DICOM", "Export the pixels with pydicom and np.save"],
  ["n+1\0", 344, "NIfTI", "Export the voxels with nibabel and np.save"],
  ["SIMPLE  =", 0, "FITS", "Export the data with astropy and np.save"],
  ["ZISRAW", 0, "Zeiss CZI", "Export it as TIFF from Fiji"],
  ["\x1f\x8b", 0, "gzip archives", "Unpack it first"],
  ["\xd0\xcf\x11\xe0", 0, "Excel workbooks", "Save the sheet as CSV"],
];

/** A level 4 file has no signature, but begins with a small type code, two sizes, a flag and the length of a name. */
export function isMatLevel4(bytes: Uint8Array, littleEndian: boolean): boolean {
  if (bytes.length < 20) return false;
  const [type, , , imaginary, nameLength] = [0, 4, 8, 12, 16].map((at) => viewOf(bytes).getUint32(at, littleEndian));
  const code = type - (littleEndian ? 0 : 1000);
  return code >= 0 && code < 60 && code % 10 < 3 && imaginary < 2 && nameLength > 1 && nameLength < 4096;
}

function isText(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, 512);
  const wide = (parity: number): boolean => start.length > 1 && start[1 - parity] > 0 && start[parity] === 0;
  if (hasSignature(bytes, "\xff\xfe") || hasSignature(bytes, "\xfe\xff")) return true;
  const control = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 32 && byte !== 26);
  return !start.some((byte, i) => control(byte) && !(wide(i % 2) && byte === 0));
}

/** The format by content. Only .cfl, which is bare numbers, is known by its name. */
export function detectFormat(bytes: Uint8Array, name: string): InputFormat {
  if (bytes.length === 0) throw new InputError("the file is empty");
  const known = signatures.find(([signature]) => hasSignature(bytes, signature));
  if (known) return known[1];
  if (extensionOf(name) === ".cfl") return "cfl";
  if (hasSignature(bytes, "\0\x01IM", 124) || hasSignature(bytes, "\x01\0MI", 124)) return "mat";
  const stranger = strangers.find(([signature, offset]) => hasSignature(bytes, signature, offset));
  if (stranger) throw unsupported(stranger[2], stranger[3]);
  if (hasSignature(bytes, "MATLAB") || isMatLevel4(bytes, true) || isMatLevel4(bytes, false)) return "mat";
  if (hasSignature(bytes, "BM") && hasSignature(bytes, "\0\0\0\0", 6)) throw unsupported("BMP", asPicture);
  if (/^P[1-7]\n$/.test(String.fromCharCode(...bytes.subarray(0, 3)))) throw unsupported("PGM or PPM", asPicture);
  if (isText(bytes)) return "text";
  throw new InputError(
    "the content is not PNG, TIFF, JPEG, .npy, .npz, .mat or text. Convert it to one of those; if it should be one " +
      "already, it is damaged",
  );
}
