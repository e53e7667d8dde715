import { latin1 } from "../../binary/bytes.ts";
import { Tag, type TiffFile } from "../../tags/directory.ts";
import { type Entry, integers } from "../../tags/entries.ts";
import { exifBlock, isDescriptive, makerNoteOf, readEntries, withoutMakerNote } from "../../tags/exif.ts";
import type { Exif } from "../../write/exif.ts";
import type { Series } from "./series.ts";

/** ImageJ, OME and tifffile describe the shape of the pages, which would be false of any other file. */
const describesShape = ({ tag, bytes }: Entry): boolean =>
  tag === Tag.description && /^(ImageJ=|shape=|[{<])/.test(latin1(bytes.subarray(0, 7)));

/** The tags that tell of the photograph, as an EXIF block. The name of the program that wrote the file is not enough. */
export function exifOf(file: TiffFile, { tags, format }: Series): Uint8Array | undefined {
  const entries = readEntries(file, tags, isDescriptive).entries.filter((entry) => !describesShape(entry));
  if (entries.every(({ tag }) => tag === Tag.software)) return undefined;
  if (format.orientation) entries.push(integers(Tag.orientation, 2, format.orientation));
  // A maker's note keeps its offset, which is of no use if it lies behind all the pixels.
  const near = (makerNoteOf(entries)?.offset ?? 0) < 2 ** 16;
  return exifBlock(near ? entries : withoutMakerNote(entries), file.littleEndian);
}

/** What of an EXIF block can stand among the tags of a page without changing how its pixels are read. */
export function exifEntries({ entries }: Exif, notes: string[]): Entry[] {
  if (makerNoteOf(entries))
    notes.push("The camera maker's note in EXIF cannot be moved into a TIFF, and was left out.");
  const foreign = entries.filter(({ tag }) => tag > Tag.resolutionUnit && !isDescriptive(tag)).map(({ tag }) => tag);
  if (foreign.length > 0) notes.push(`EXIF tags that TIFF readers may mistake were left out: ${foreign.join(", ")}.`);
  return withoutMakerNote(entries.filter((entry) => isDescriptive(entry.tag) && !describesShape(entry)));
}
