import { concatenate, latin1Bytes } from "../../binary/bytes.ts";
import { bytesOf, gather, isFloat, packBinaryRows, writeSamples } from "../../binary/samples.ts";
import { allocate } from "../../guards/limits.ts";
import type { PictureToWrite } from "../../picture/picture.ts";
import type { Raster } from "../../write/rasterize.ts";
import { Tag } from "../../tags/directory.ts";
import {
  directoryBytes,
  type Entry,
  fraction,
  integers,
  replacing,
  undefinedBytes,
  unsigned,
} from "../../tags/entries.ts";
import { resolutionEntries } from "../../write/exif.ts";
import { tagsFor, withoutTransfer } from "../../write/tags.ts";
import { exifEntries } from "./exif.ts";
import { imageJText, labelEntries } from "./imagej.ts";
import { omeText } from "./ome.ts";

/** Pixels per unit, as a fraction of two 32-bit numbers. */
function resolution(tag: number, spacing: number): Entry {
  const scale = 10 ** (9 - Math.max(0, Math.ceil(Math.log10(spacing))));
  return fraction(tag, scale, Math.round(spacing * scale));
}

/** ImageJ's description, which Fiji, napari and tifffile read, or OME's. A plain stack without spacing needs neither. */
function calibrationEntries(raster: Raster, picture: PictureToWrite, notes: string[]): Entry[] {
  const { spacing, hyperstack, channelNames = [] } = picture;
  // OME has no integers of 64 bits.
  const ome = hyperstack === "ome" && !raster.type.endsWith("int64");
  if (!ome && !spacing && !raster.counts) return [];
  const counts = raster.counts ?? { t: 1, z: raster.pages, c: 1 };
  const bytes = latin1Bytes(`${ome ? omeText(counts, raster, picture, notes) : imageJText(counts, picture)}\0`);
  const labelled = !ome && channelNames.length === counts.c && channelNames.some(Boolean);
  const steps = !ome && spacing;
  return [
    { tag: Tag.description, code: 2, count: bytes.length, bytes },
    ...(labelled ? labelEntries(raster.pages, channelNames) : []),
    ...(steps
      ? [
          resolution(Tag.xResolution, steps.at(-1)!),
          resolution(Tag.yResolution, steps.at(-2)!),
          integers(Tag.resolutionUnit, 2, 1),
        ]
      : []),
  ];
}

function formatEntries({ width, height, channels, type }: Raster, { premultiplied }: PictureToWrite): Entry[] {
  const each = (value: number): number[] => channels.map(() => value);
  return [
    integers(Tag.width, 4, width),
    integers(Tag.height, 4, height),
    integers(Tag.bitsPerSample, 2, ...each(type === "bool" ? 1 : 8 * bytesOf(type))),
    integers(Tag.compression, 2, 1),
    integers(Tag.photometric, 2, channels.length > 2 ? 2 : 1),
    integers(Tag.samplesPerPixel, 2, channels.length),
    integers(Tag.rowsPerStrip, 4, height),
    integers(Tag.planarConfiguration, 2, 1),
    integers(Tag.sampleFormat, 2, ...each(isFloat(type) ? 3 : type.startsWith("int") ? 2 : 1)),
    ...(channels.length % 2 === 0 ? [integers(Tag.extraSamples, 2, premultiplied ? 1 : 2)] : []),
  ];
}

/** What the first page says of the whole. Spacing needs the tags of the resolution and of the description. */
function descriptionEntries(raster: Raster, picture: PictureToWrite, notes: string[]): Entry[] {
  const { icc, exif, resolution } = withoutTransfer(tagsFor(picture, raster, notes), raster, notes);
  const entries = [...exifEntries(exif, notes), ...(resolution ? resolutionEntries(resolution) : [])];
  if (icc) entries.push(undefinedBytes(Tag.iccProfile, icc));
  const calibration = calibrationEntries(raster, picture, notes);
  const displaces = (tag: number): boolean =>
    [entries, calibration].every((list) => list.some((entry) => entry.tag === tag));
  if (resolution && displaces(Tag.xResolution)) notes.push("The spacing was written in place of the resolution.");
  if (displaces(Tag.description)) {
    notes.push(`The ${picture.spacing ? "spacing was" : "axes were"} written in place of the description in EXIF.`);
  }
  return replacing(entries, calibration);
}

function pageBytes({ width, height, channels, type }: Raster, page: number): Uint8Array {
  const values = gather(channels, allocate(Float64Array, width * height * channels.length), page * width * height);
  return type === "bool" ? packBinaryRows(values, width) : writeSamples(values, type);
}

/** Uncompressed pages, back to back as ImageJ expects them, then the directories. BigTIFF from about 4 GiB. */
export function writeTiff(raster: Raster, picture: PictureToWrite, notes: string[]): Uint8Array {
  const [shared, described] = [formatEntries(raster, picture), descriptionEntries(raster, picture, notes)];
  const pages = Array.from({ length: raster.pages }, (_, page) => pageBytes(raster, page));
  const dataBytes = pages.length * pages[0].length;
  const tagBytes = directoryBytes(described, 0, { word: 4, littleEndian: true }).length + 1024 * pages.length;
  const word = dataBytes + tagBytes < 2 ** 32 ? 4 : 8;
  const start = 2 * word;
  let offset = start + dataBytes + (dataBytes % 2);
  const header = [latin1Bytes("II"), unsigned(2, word === 4 ? [42] : [43, 8, 0]), unsigned(word, [offset])];
  const directories = pages.map(({ length }, page) => {
    const entries = [...shared, ...(page === 0 ? described : [])];
    entries.push(integers(Tag.stripOffsets, word, start + page * length), integers(Tag.stripByteCounts, word, length));
    const bytes = directoryBytes(entries, offset, { word, littleEndian: true }, page === pages.length - 1);
    offset += bytes.length;
    return bytes;
  });
  return concatenate([...header, ...pages, new Uint8Array(dataBytes % 2), ...directories]);
}
