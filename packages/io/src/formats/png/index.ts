import { startsWith } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

export const png = {
  recognises: startsWith("\x89PNG\r\n\x1a\n"),
  read: async (bytes) => (await import("./read.ts")).readPng(bytes),
  writer: {
    extensions: [".png"],
    holds: "display",
    sampleTypes: () => ["uint8", "uint16"],
    write: async (raster, picture, notes) => [
      { suffix: ".png", bytes: (await import("./write.ts")).writePng(raster, picture, notes) },
    ],
  },
} satisfies Format;
