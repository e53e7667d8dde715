import { InputError } from "@csalsa/core";
import { hasSignature, viewOf } from "../../binary/bytes.ts";
import type { SampleType } from "../../binary/samples.ts";
import { quote } from "../../guards/faults.ts";

/** The types of data elements, other than numbers. */
export const Element = { matrix: 14, compressed: 15 } as const;

export const Flag = { logical: 0x200, complex: 0x800 } as const;

export const sparseClass = 5;

/** Each numeric type with its code as a data element, and as the class of an array. */
export const numericCodes: readonly { type: SampleType; element: number; arrayClass: number }[] = [
  { type: "float64", element: 9, arrayClass: 6 },
  { type: "float32", element: 7, arrayClass: 7 },
  { type: "int8", element: 1, arrayClass: 8 },
  { type: "uint8", element: 2, arrayClass: 9 },
  { type: "int16", element: 3, arrayClass: 10 },
  { type: "uint16", element: 4, arrayClass: 11 },
  { type: "int32", element: 5, arrayClass: 12 },
  { type: "uint32", element: 6, arrayClass: 13 },
  { type: "int64", element: 12, arrayClass: 14 },
  { type: "uint64", element: 13, arrayClass: 15 },
];

/** MATLAB loads no larger variable from a file older than 7.3. */
const largestVariable = 2 ** 31 - 1024;

export function requireMatCanHold(variable: string | undefined, bytes: number): void {
  if (variable !== undefined && !/^[A-Za-z]\w{0,62}$/.test(variable)) {
    throw new InputError(
      `a MATLAB variable's name is a letter and up to 62 letters, digits or underscores, but this is ${quote(variable)}`,
    );
  }
  if (bytes > largestVariable)
    throw new InputError(`a .mat variable holds under 2 GiB, but this needs ${bytes} bytes. Write .npy`);
}

/** A level 4 file has no signature, but begins with a small type code, two sizes, a flag and the length of a name. */
export function isLevel4(bytes: Uint8Array, littleEndian: boolean): boolean {
  if (bytes.length < 20) return false;
  const [type, , , imaginary, nameLength] = [0, 4, 8, 12, 16].map((at) => viewOf(bytes).getUint32(at, littleEndian));
  const code = type - (littleEndian ? 0 : 1000);
  return code >= 0 && code < 60 && code % 10 < 3 && imaginary < 2 && nameLength > 1 && nameLength < 4096;
}

export function isLevel5(bytes: Uint8Array, littleEndian: boolean): boolean {
  return hasSignature(bytes, littleEndian ? "\0\x01IM" : "\x01\0MI", 124);
}

/** Not every program that writes this version states it after the text. */
export function isLevel73(bytes: Uint8Array): boolean {
  return hasSignature(bytes, "MATLAB 7.3") || ["\0\x02IM", "\x02\0MI"].some((mark) => hasSignature(bytes, mark, 124));
}
