import { InputError } from "@csalsa/core";
import { startsWith } from "../../binary/bytes.ts";
import { storedTypes } from "../../binary/samples.ts";
import type { Format, Outline } from "../format.ts";

function requireFits({ spacing }: Outline): void {
  if (!spacing) return;
  if (spacing.length < 2 || spacing.length > 3 || !spacing.every((step) => step > 0 && step < Infinity)) {
    throw new InputError(`spacing must be two or three numbers above zero, but is [${spacing.join(", ")}]`);
  }
  if (spacing.some((step) => step < 1e-9 || step > 1e9)) {
    throw new InputError(
      `TIFF holds spacings from 1e-9 to 1e9, but these are [${spacing.join(", ")}]. Change the unit, or write .npy`,
    );
  }
}

export const tiff = {
  recognises: startsWith("II*\0", "MM\0*", "II+\0", "MM\0+"),
  read: async (bytes) => (await import("./read.ts")).readTiff(bytes),
  writer: {
    extensions: [".tif", ".tiff"],
    holds: "pages",
    sampleTypes: () => storedTypes.filter((type) => type !== "bool"),
    requireFits,
    write: async (raster, picture, notes) => [
      { suffix: ".tif", bytes: (await import("./write.ts")).writeTiff(raster, picture, notes) },
    ],
  },
} satisfies Format;
