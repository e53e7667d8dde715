import { concatenate, latin1Bytes } from "../../binary/bytes.ts";
import type { PictureToWrite } from "../../picture/picture.ts";
import { unsigned } from "../../tags/entries.ts";
import { exifBlock, withoutMakerNote } from "../../tags/exif.ts";
import type { Exif } from "../../write/exif.ts";
import type { Raster } from "../../write/rasterize.ts";
import { type Tags, tagsFor, withoutTransfer, withResolution } from "../../write/tags.ts";
import { compress } from "./compress.ts";

/** A segment's length has 16 bits, and counts itself. */
const segmentBytes = 65_533;

function segment(marker: number, name: string, ...parts: Uint8Array[]): Uint8Array {
  const body = concatenate([latin1Bytes(name), ...parts]);
  return concatenate([Uint8Array.of(0xff, marker), unsigned(2, [body.length + 2], false), body]);
}

function exifSegments({ entries, littleEndian }: Exif, notes: string[]): Uint8Array[] {
  if (entries.length === 0) return [];
  const blocks = [entries, withoutMakerNote(entries)].map((each) => exifBlock(each, littleEndian));
  const block = blocks.find(({ length }) => length + 6 <= segmentBytes);
  if (block !== blocks[0]) {
    notes.push(`JPEG holds 64 KiB of EXIF, so ${block ? "the camera maker's note" : "the EXIF block"} was left out.`);
  }
  return block ? [segment(0xe1, "Exif\0\0", block)] : [];
}

function profileSegments(icc: Uint8Array, notes: string[]): Uint8Array[] {
  const size = segmentBytes - 14;
  const count = Math.ceil(icc.length / size);
  if (count > 255) notes.push("The colour profile is too large for JPEG, and was left out.");
  return Array.from({ length: count > 255 ? 0 : count }, (_, i) =>
    segment(0xe2, "ICC_PROFILE\0", Uint8Array.of(i + 1, count), icc.subarray(i * size, (i + 1) * size)),
  );
}

function headSegments({ icc, exif, resolution }: Tags, notes: string[]): Uint8Array[] {
  // JFIF holds whole densities of 16 bits. Any other is left to EXIF.
  const whole = resolution?.every((density) => density < 65_535 && Math.abs(Math.round(density) / density - 1) < 1e-3);
  const densities = resolution && whole ? resolution.toReversed().map(Math.round) : [1, 1];
  return [
    segment(0xe0, "JFIF\0", Uint8Array.of(1, 1, whole ? 1 : 0), unsigned(2, [...densities, 0], false)),
    ...exifSegments(whole ? exif : withResolution(exif, resolution), notes),
    ...(icc ? profileSegments(icc, notes) : []),
  ];
}

export async function writeJpeg(
  given: Raster,
  picture: PictureToWrite,
  notes: string[],
  quality = 95,
): Promise<Uint8Array> {
  const colours = given.channels.length > 2 ? 3 : 1;
  if (given.channels[colours]?.some((opacity) => opacity < 255)) {
    notes.push("JPEG has no alpha, so it was left out and hidden colours show. PNG, TIFF and WebP keep it.");
  }
  const raster = { ...given, channels: given.channels.slice(0, colours) };
  const head = headSegments(withoutTransfer(tagsFor(picture, raster, notes), raster, notes), notes);
  return concatenate([Uint8Array.of(0xff, 0xd8), ...head, await compress(raster, quality)]);
}
