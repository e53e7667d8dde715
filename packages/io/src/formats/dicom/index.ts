import { hasSignature } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const PREAMBLE_BYTES = 128;
/** How much of a file `looksLikeDicom` needs. */
export const dicomStartBytes = PREAMBLE_BYTES + 8;

/** Whether one of the first elements of group 2 or 8 begins here, with a type or a short length. */
function beginsDataset(bytes: Uint8Array, at: number): boolean {
  const [a, b, c, d, e, f, g, h] = bytes.subarray(at, at + 8);
  const typed = /^(UL|UI|CS|OB)$/.test(String.fromCharCode(e, f));
  const little = (a === 2 || a === 8) && b === 0 && c < 0x20 && d === 0;
  return little
    ? typed || (a === 8 && e < 0x80 && f + g + h === 0)
    : a === 0 && b === 8 && c === 0 && d < 0x20 && typed;
}

const hasPreamble = (bytes: Uint8Array): boolean =>
  hasSignature(bytes, "DICM", PREAMBLE_BYTES) && bytes[PREAMBLE_BYTES + 4] <= 8 && bytes[PREAMBLE_BYTES + 6] < 0x20;

/** Old files begin with their first element. */
export const looksLikeDicom = (start: Uint8Array): boolean => hasPreamble(start) || beginsDataset(start, 0);

export const dicom: Format = {
  recognises: hasPreamble,
  resembles: looksLikeDicom,
  read: async (bytes) => (await import("./read.ts")).readDicom(bytes),
};
