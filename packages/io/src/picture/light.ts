import type { Picture } from "./picture.ts";

export interface Encoding {
  /** The tasks' `transfer` that fits it best. */
  readonly transfer: "srgb" | number;
  /** How that is known, as a clause. */
  readonly reason: string;
}

/** How a file's values encode light, if its tags or its origin say that they are not linear in it. */
export function encodingOf({ transfer, camera, sampleType }: Partial<Picture>): Encoding | undefined {
  if (typeof transfer === "number") {
    const gamma = Number(transfer.toPrecision(3));
    return gamma === 1 ? undefined : { transfer: gamma, reason: `the file is tagged with a gamma of ${gamma}` };
  }
  if (transfer === "srgb") return { transfer, reason: "the file is tagged as sRGB" };
  if (transfer === "icc") return { transfer: "srgb", reason: "the file's colour profile has a tone curve" };
  // Scientific cameras state their make too, but write deeper samples, which are linear.
  return camera && sampleType === "uint8" ? { transfer: "srgb", reason: "the file comes from a camera" } : undefined;
}
