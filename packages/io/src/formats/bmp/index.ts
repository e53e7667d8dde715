import { hasSignature } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const bmp: Format = {
  // A heading such as BMI begins alike, but is not followed by the size of a header.
  recognises: (bytes) => hasSignature(bytes, "BM") && hasSignature(bytes, "\0\0\0", 15),
  read: async (bytes) => (await import("./read.ts")).readBmp(bytes),
};
