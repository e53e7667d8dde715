import { hasSignature } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const mrc: Format = {
  // The mode, a small number in either byte order, tells it from a text that has the word in that place.
  recognises: (bytes) =>
    ["MAP ", "MAP\0"].some((word) => hasSignature(bytes, word, 208)) && bytes[13] + bytes[14] === 0,
  // Files from before 2000 have no signature.
  resembles: (bytes, name) => /\.(mrcs?|rec|st|ali)$/i.test(name) && bytes[13] + bytes[14] === 0,
  mayBeGzipped: true,
  read: async (bytes, { name }) => (await import("./read.ts")).readMrc(bytes, name),
};
