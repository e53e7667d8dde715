import { startsWith } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";
import { requireSidesWithin } from "../sides.ts";

export const jpeg = {
  recognises: startsWith("\xff\xd8\xff"),
  read: async (bytes) => (await import("./read.ts")).readJpeg(bytes),
  writer: {
    extensions: [".jpg", ".jpeg"],
    holds: "display",
    hasQuality: true,
    sampleTypes: () => ["uint8"],
    requireFits: requireSidesWithin("JPEG", 65_500),
    write: async (raster, picture, notes, { quality }) => [
      { suffix: ".jpg", bytes: await (await import("./write.ts")).writeJpeg(raster, picture, notes, quality) },
    ],
  },
} satisfies Format;
