// ImageJ's description of a hyperstack, both ways. Channels have their names as the labels of their pages.
import { ByteReader, concatenate, hasSignature } from "../../binary/bytes.ts";
import { unlessDamaged } from "../../guards/faults.ts";
import { fileLimits } from "../../guards/limits.ts";
import type { PictureToWrite } from "../../picture/picture.ts";
import { secondsIn } from "../../picture/units.ts";
import { type Directory, Tag } from "../../tags/directory.ts";
import { type Entry, unsigned } from "../../tags/entries.ts";
import type { PageCounts } from "../../write/hyperstack.ts";
import type { Description, PageAxis } from "./description.ts";

/** "IJIJ" and "labl", as numbers in the file's byte order. */
const [MAGIC, LABELS] = [0x494a_494a, 0x6c61_626c];

/** The block begins with how many entries of each kind it has, and another tag has the lengths of all. */
function labelsOf(directory: Directory): string[] {
  const { bytes } = directory.field(Tag.imageJMetadata);
  const lengths = directory.numbers(Tag.imageJLengths, 2 * fileLimits.parts);
  const block = new ByteReader(bytes, "TIFF", !hasSignature(bytes, "IJIJ"));
  if (block.uint32(0) !== MAGIC) return [];
  let [first, at] = [1, 4];
  for (; at < lengths[0] && block.uint32(at) !== LABELS; at += 8) first += block.uint32(at + 4);
  if (!(at < lengths[0])) return [];
  let offset = lengths.slice(0, first).reduce((sum, length) => sum + length, 0);
  const decoder = new TextDecoder(block.littleEndian ? "utf-16le" : "utf-16be");
  return lengths.slice(first, first + block.uint32(at + 4)).map((length) => {
    offset += length;
    // Under its first line a label may hold the whole header of a DICOM file.
    return decoder.decode(block.slice(offset - length, length)).split("\n")[0];
  });
}

/** Labels that differ within a channel name its pages, not the channel. */
function channelNamesOf(directory: Directory, channels: number): string[] | undefined {
  const labels = unlessDamaged(() => labelsOf(directory)) ?? [];
  const named = channels > 1 && labels.every((label, page) => label === "" || label === labels[page % channels]);
  return named ? labels.slice(0, channels) : undefined;
}

export function imageJDescription(description: string, directory: Directory): Description {
  const text = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, "m").exec(description)?.[1].trim();
  const unescaped = (key: string): string | undefined =>
    text(key)?.replace(/\\u([\da-f]{4})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  const axis = (name: string, key: string): PageAxis => ({ name, length: Number(text(key) ?? 1) });
  const stated = [axis("T", "frames"), axis("Z", "slices"), axis("C", "channels")];
  const found = {
    source: "ImageJ",
    axes: stated.every(({ length }) => length === 1) ? [axis("Z", "images")] : stated,
    channelNames: channelNamesOf(directory, stated[2].length),
    interval: Number(text("finterval")) * (secondsIn(unescaped("tunit") ?? "sec") ?? NaN),
  } as const;
  const unit = unescaped("unit");
  const oneUnit = ["yunit", "zunit"].every((key) => (text(key) ?? text("unit")) === text("unit"));
  if (!oneUnit || (unit === undefined && text("spacing") === undefined)) return found;
  const [x, y] = [Tag.xResolution, Tag.yResolution].map((tag) => 1 / (directory.number(tag) ?? 1));
  // ImageJ leaves out a spacing of 1.
  return { ...found, steps: { x, y, z: Math.abs(Number(text("spacing") ?? 1)), unit } };
}

export function imageJText({ t, z, c }: PageCounts, picture: PictureToWrite): string {
  const { spacing, spacingUnit = "pixel", frameInterval } = picture;
  const escape = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  const lines = [
    "ImageJ=1.11a",
    `images=${t * z * c}`,
    c > 1 && `channels=${c}`,
    `slices=${z}`,
    t > 1 && `frames=${t}`,
    t * c > 1 && "hyperstack=true",
    c > 1 && "mode=composite",
    spacing && `unit=${spacingUnit.replace(/[^ -~]/g, escape)}`,
    spacing?.length === 3 && `spacing=${spacing[0]}`,
    t > 1 && frameInterval && `finterval=${frameInterval}`,
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

/** Labels each page with the name of its channel. */
export function labelEntries(pages: number, names: readonly string[]): Entry[] {
  const encoded = names.map((name) =>
    unsigned(
      2,
      name.split("").map((letter) => letter.charCodeAt(0)),
    ),
  );
  const parts = [
    unsigned(4, [MAGIC, LABELS, pages]),
    ...Array.from({ length: pages }, (_, i) => encoded[i % names.length]),
  ];
  const bytes = concatenate(parts);
  return [
    {
      tag: Tag.imageJLengths,
      code: 4,
      count: parts.length,
      bytes: unsigned(
        4,
        parts.map(({ length }) => length),
      ),
    },
    { tag: Tag.imageJMetadata, code: 1, count: bytes.length, bytes },
  ];
}
