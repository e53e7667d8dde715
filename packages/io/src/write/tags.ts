import { InputError } from "@csalsa/core";
import { quote } from "../guards/faults.ts";
import type { PictureToWrite } from "../picture/picture.ts";
import { replacing } from "../tags/entries.ts";
import { gammaProfile } from "../tags/gamma-profile.ts";
import { colourSpaceOf } from "../tags/profile.ts";
import { type Exif, mendedExif, resolutionEntries, statingSrgb } from "./exif.ts";
import type { Raster } from "./rasterize.ts";

/** What a file is to hold beside its pixels. */
export interface Tags {
  readonly icc?: Uint8Array;
  /** Absent beside a profile, which states the curve itself. */
  readonly transfer?: "srgb" | number;
  readonly resolution?: readonly number[];
  readonly exif: Exif;
}

const isPositive = (value: unknown): boolean => typeof value === "number" && value > 0 && value < Infinity;

function requireValid({ transfer, metadata: { icc, exif, resolution } = {} }: PictureToWrite): void {
  if (transfer !== undefined && transfer !== "srgb" && transfer !== "icc" && !isPositive(transfer)) {
    throw new InputError(`transfer must be "srgb", "icc" or a gamma above zero, such as 2.2, but is ${transfer}`);
  }
  if (resolution !== undefined && !(resolution.length === 2 && resolution.every(isPositive))) {
    throw new InputError(`metadata.resolution must be two numbers above zero, down and across, but is [${resolution}]`);
  }
  for (const [name, bytes] of Object.entries({ icc, exif })) {
    if (bytes === undefined || ArrayBuffer.isView(bytes)) continue;
    throw new InputError(`metadata.${name} must be a Uint8Array, but is of type ${typeof bytes}`);
  }
}

function fittingProfile(icc: Uint8Array, colour: boolean, notes: string[]): Uint8Array | undefined {
  const space = colourSpaceOf(icc);
  if (space === (colour ? "RGB" : "GRAY")) return icc;
  const fault = space ? `is for ${quote(space)} and does not fit ${colour ? "colour" : "grey"} pixels` : "is damaged";
  notes.push(`The colour profile ${fault}, so it was left out.`);
}

/** The part of a picture's description that is true of `raster`. What is not goes into `notes`. */
export function tagsFor(picture: PictureToWrite, raster: Raster, notes: string[]): Tags {
  requireValid(picture);
  const { metadata = {} } = picture;
  const icc = metadata.icc && fittingProfile(metadata.icc, raster.channels.length > 2, notes);
  const exif = (metadata.exif && mendedExif(metadata.exif, raster, notes)) ?? { entries: [], littleEndian: true };
  let [transfer, resolution] = [icc ? undefined : picture.transfer, metadata.resolution];
  // These bounds lie within what the fixed-point numbers of PNG, ICC and TIFF hold.
  if (transfer === "icc" || (typeof transfer === "number" && (transfer < 0.01 || transfer > 100))) {
    notes.push(`The transfer curve was left out: ${transfer === "icc" ? "only its profile" : "no tag"} can state it.`);
    transfer = undefined;
  }
  if (resolution?.some((density) => density < 0.1 || density > 5e7)) {
    notes.push(`The resolution of ${resolution.join(" × ")} pixels an inch is beyond the tags, and was left out.`);
    resolution = undefined;
  }
  if (resolution && exif.entries.length > 0)
    return { icc, transfer, resolution, exif: withResolution(exif, resolution) };
  return { icc, transfer, resolution, exif };
}

/** For formats that have no tag for a curve: EXIF then states sRGB, and a profile states a gamma. */
export function withoutTransfer({ transfer, ...tags }: Tags, raster: Raster, notes: string[]): Tags {
  if (transfer === undefined) return tags;
  if (transfer === "srgb") return { ...tags, exif: { ...tags.exif, entries: statingSrgb(tags.exif.entries) } };
  const colour = raster.channels.length > 2;
  const primaries = colour ? " with the primaries of sRGB" : "";
  notes.push(`The gamma of ${Number(transfer.toPrecision(3))} was written as a colour profile${primaries}.`);
  return { ...tags, icc: gammaProfile(transfer, colour) };
}

export function withResolution(exif: Exif, resolution: Tags["resolution"]): Exif {
  return resolution ? { ...exif, entries: replacing(exif.entries, resolutionEntries(resolution)) } : exif;
}
