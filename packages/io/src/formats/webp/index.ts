import { hasSignature } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";
import { requireSidesWithin } from "../sides.ts";

export const webp = {
  recognises: (bytes) => hasSignature(bytes, "RIFF") && hasSignature(bytes, "WEBP", 8),
  read: async (bytes) => (await import("./read.ts")).readWebp(bytes),
  writer: {
    extensions: [".webp"],
    holds: "display",
    hasQuality: true,
    sampleTypes: () => ["uint8"],
    requireFits: requireSidesWithin("WebP", 16_383),
    write: async (raster, picture, notes, { quality }) => [
      { suffix: ".webp", bytes: await (await import("./write.ts")).writeWebp(raster, picture, notes, quality) },
    ],
  },
} satisfies Format;
