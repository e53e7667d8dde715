import { unlessDamaged } from "../guards/faults.ts";
import { Directory, Tag, TiffFile } from "../tags/directory.ts";
import { type Entry, fraction, integers, pointer, replacing } from "../tags/entries.ts";
import { childrenOf, isDescriptive, readEntries } from "../tags/exif.ts";
import type { Raster } from "./rasterize.ts";

export interface Exif {
  readonly entries: readonly Entry[];
  readonly littleEndian: boolean;
}

/** Tags up to 532 are TIFF's own: unless descriptive they tell how the former pixels were stored, turned and spaced. */
const outlivesPixels = (tag: number): boolean => isDescriptive(tag) || (tag > 532 && tag !== Tag.iccProfile);

/** The subject's area and location, and the pixels a unit in the focal plane. */
const countedInPixels = [37396, 41492, 41486, 41487, 41488];

/** What is still true of an EXIF block once its picture is upright and has the size of `raster`. */
export function mendedExif(block: Uint8Array, { width, height }: Raster, notes: string[]): Exif | undefined {
  const file = unlessDamaged(() => new TiffFile(block));
  const first = file && unlessDamaged(() => new Directory(file, file.first));
  if (!file || !first) {
    notes.push("The EXIF block is damaged, and was left out.");
    return undefined;
  }
  const { entries, unreadable } = readEntries(file, first, outlivesPixels);
  if (unreadable) notes.push(`EXIF tags that could not be read were left out: ${unreadable}.`);
  if (first.next) notes.push("The EXIF thumbnail shows the former picture, and was left out.");

  const added = first.has(Tag.orientation) ? [integers(Tag.orientation, 2, 1)] : [];
  const details = childrenOf(entries, Tag.exifDirectory);
  const stated = (tag: number): number | undefined =>
    details.find((entry) => entry.tag === tag)?.bytes.reduceRight((sum, byte) => 256 * sum + byte, 0);
  const turned = (unlessDamaged(() => first.number(Tag.orientation)) ?? 1) > 1;
  const moved = turned || (stated(Tag.pixelWidth) ?? width) !== width || (stated(Tag.pixelHeight) ?? height) !== height;
  const kept = details.filter(({ tag }) => !(moved && countedInPixels.includes(tag)));
  if (kept.length < details.length) notes.push("EXIF tags that count in the former picture's pixels were left out.");
  const size = [integers(Tag.pixelWidth, 4, width), integers(Tag.pixelHeight, 4, height)];
  if (details.length > 0) added.push(pointer(Tag.exifDirectory, replacing(kept, size)));
  return { entries: replacing(entries, added), littleEndian: file.littleEndian };
}

export function statingSrgb(entries: readonly Entry[]): Entry[] {
  const details = replacing(childrenOf(entries, Tag.exifDirectory), [integers(Tag.colourSpace, 2, 1)]);
  return replacing(entries, [pointer(Tag.exifDirectory, details)]);
}

export function resolutionEntries([down, across]: readonly number[]): Entry[] {
  const entry = (tag: number, density: number): Entry => {
    const below = Number.isInteger(density) ? 1 : 10 ** Math.min(6, Math.floor(9 - Math.log10(density)));
    return fraction(tag, Math.round(density * below), below);
  };
  return [entry(Tag.xResolution, across), entry(Tag.yResolution, down), integers(Tag.resolutionUnit, 2, 2)];
}
