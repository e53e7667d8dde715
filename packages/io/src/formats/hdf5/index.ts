import { hasSignature } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

/** A block of the user's may come first, of 512 bytes times a power of two. */
function recognises(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at = 2 * at || 512) if (hasSignature(bytes, "\x89HDF\r\n\x1a\n", at)) return true;
  return false;
}

export const hdf5: Format = {
  recognises,
  hasVariables: true,
  read: async (bytes, { variable }) => (await import("./read.ts")).readHdf5(bytes, variable),
};
