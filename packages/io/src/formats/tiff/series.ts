import { sizeOf } from "@csalsa/core";
import { hasSignature } from "../../binary/bytes.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { requireFewParts, requireWithinLimits } from "../../guards/limits.ts";
import { saveAgain } from "./compression.ts";
import { type Directory, readDirectories, Tag, type TiffFile } from "../../tags/directory.ts";
import { type Description, descriptionOf, type PageAxis } from "./description.ts";
import { exportSeries } from "./ome.ts";
import { Photometric, type PixelFormat, pixelFormatOf } from "./page.ts";
import { type Storage, storageOf } from "./segments.ts";

/** The pages of a file that make up its picture, checked but not yet decoded. */
export interface Series {
  readonly format: PixelFormat;
  readonly pages: readonly Storage[];
  /** The axes along which the pages run, without those of length 1. */
  readonly axes: readonly PageAxis[];
  readonly description?: Description;
  /** Of the first page. */
  readonly tags: Directory;
  readonly notes: readonly string[];
}

/** Thumbnails, pyramid levels and masks. */
function isAuxiliary(directory: Directory): boolean {
  return ((directory.number(Tag.subfileType) ?? 0) & 5) !== 0 || directory.number(Tag.oldSubfileType) === 2;
}

/** These are TIFF in form, but their pages are not the picture. */
function refuseDialects(file: TiffFile, first: Directory): void {
  const rawPreview = isAuxiliary(first) && first.has(Tag.subDirectories);
  if (rawPreview || first.has(Tag.dngVersion) || hasSignature(file.bytes, "CR\x02\0", 8)) {
    throw unsupported("camera raw files", "Develop it to a linear 16-bit TIFF, for instance with darktable");
  }
  if (first.has(Tag.zeissInfo)) throw unsupported("Zeiss LSM files", exportSeries);
  if (first.numbers(Tag.metamorphPlanes, 2).length > 1) throw unsupported("MetaMorph STK stacks", exportSeries);
}

function sharedFormat(directories: readonly Directory[]): PixelFormat {
  const first = pixelFormatOf(directories[0]);
  const describe = ({ height, width, samples, type }: PixelFormat): string =>
    `${height} × ${width} × ${samples} ${type}`;
  const signature = JSON.stringify(first);
  directories.forEach((directory, index) => {
    const format = pixelFormatOf(directory);
    if (JSON.stringify(format) === signature) return;
    const difference =
      describe(format) === describe(first) ? "has other colours or orientation" : `is ${describe(format)}`;
    throw unsupported(
      `TIFF whose pages differ (page 1 is ${describe(first)}, page ${index + 1} ${difference})`,
      "Save the pages that belong together as a file of their own",
    );
  });
  return first;
}

const storedBytes = ({ segments }: Storage): number => segments.reduce((sum, { length }) => sum + length, 0);

/** ImageJ describes only the first page of a stack above 4 GiB. The others follow it without a gap. */
function impliedPages(first: Storage, count: number): Storage[] {
  const pageBytes = storedBytes(first);
  first.file.slice(first.segments[0].offset, count * pageBytes);
  return Array.from({ length: count }, (_, page) => ({
    ...first,
    segments: first.segments.map((segment) => ({ ...segment, offset: segment.offset + page * pageBytes })),
  }));
}

function locatePages(tiff: TiffFile, directories: readonly Directory[], format: PixelFormat): Storage[] {
  let unclaimed = tiff.bytes.length;
  return directories.map((directory) => {
    const storage = storageOf(tiff, directory, format);
    unclaimed -= storedBytes(storage);
    // Otherwise a small file could be decoded over and over.
    if (unclaimed < 0) throw unsupported("TIFF whose strips or tiles share their bytes", saveAgain);
    return storage;
  });
}

export function readSeries(tiff: TiffFile): Series {
  const all = readDirectories(tiff);
  refuseDialects(tiff, all[0]);
  const directories = all.every(isAuxiliary) ? all : all.filter((directory) => !isAuxiliary(directory));
  const skipped = all.length - directories.length;
  const notes = skipped ? [`Thumbnails and masks were left out: ${skipped} of ${all.length} pages.`] : [];
  const format = sharedFormat(directories);
  const description = descriptionOf(directories[0], format);
  let axes = description?.axes ?? [];
  const stated = sizeOf(axes.map(({ length }) => length));
  const count = Math.max(stated, directories.length);
  requireFewParts(count, "pages");
  const planes = format.photometric === Photometric.palette ? 3 : format.samples;
  requireWithinLimits([count, format.height, format.width], planes);

  let pages = locatePages(tiff, directories, format);
  if (stated > pages.length) {
    if (description?.source === "OME")
      throw unsupported("OME-TIFF whose planes are spread over several files", exportSeries);
    // In a stack written that way the directory comes first, and room for all the pages after it.
    const implied = pages.length === 1 && pages[0].codec.ratio === 1 && pages[0].segments[0].offset > tiff.first;
    if (!implied)
      throw damaged("TIFF", `its ${description?.source} metadata states ${stated} pages, but it has ${pages.length}`);
    pages = impliedPages(pages[0], stated);
  } else if (stated < pages.length) {
    if (stated > 1)
      notes.push(
        `The ${description?.source} metadata covers ${stated} of ${pages.length} pages; all were read as one stack.`,
      );
    axes = [{ name: "Q", length: pages.length }];
  }
  return { format, pages, axes: axes.filter(({ length }) => length > 1), description, tags: directories[0], notes };
}
