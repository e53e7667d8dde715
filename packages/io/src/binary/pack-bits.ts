import { damaged } from "../guards/faults.ts";
import { allocate } from "../guards/limits.ts";

/** The runs of TIFF's PackBits and of DICOM's RLE. */
export function expandPackBits(stored: Uint8Array, needed: number, format: string): Uint8Array {
  const out = allocate(Uint8Array, needed);
  let [read, written] = [0, 0];
  while (written < needed && read + 1 < stored.length) {
    const code = stored[read++];
    if (code < 128) {
      const literal = stored.subarray(read, read + Math.min(code + 1, needed - written));
      out.set(literal, written);
      read += code + 1;
      written += literal.length;
    } else if (code > 128) {
      out.fill(stored[read++], written, written + 257 - code);
      written += 257 - code;
    }
  }
  if (written < needed) throw damaged(format, `its run-length data ends after ${written} of ${needed} bytes`);
  return out;
}
