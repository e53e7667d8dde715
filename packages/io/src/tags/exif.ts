import { concatenate, latin1Bytes } from "../binary/bytes.ts";
import { unlessDamaged } from "../guards/faults.ts";
import { Directory, Tag, type TiffFile } from "./directory.ts";
import { directoryBytes, type Entry, inOrder, pointer, unsigned } from "./entries.ts";

/** The tags of a first directory that tell of the photograph. Most others tell how the pixels are stored. */
const descriptive = new Set<number>([
  ...[Tag.documentName, Tag.description, Tag.make, Tag.model, Tag.software, Tag.dateTime, Tag.artist],
  ...[Tag.hostComputer, Tag.whitePoint, Tag.primaries, Tag.copyright, Tag.exifDirectory, Tag.gpsDirectory],
  // Windows' rating, title, comment, author, keywords and subject.
  ...[18246, 18249, 40091, 40092, 40093, 40094, 40095],
]);

export const isDescriptive = (tag: number): boolean => descriptive.has(tag);

/** By the tag that points to a directory, or 0 for the first: the pointers that it may hold. */
const pointers: Record<number, number[] | undefined> = {
  0: [Tag.exifDirectory, Tag.gpsDirectory],
  [Tag.exifDirectory]: [Tag.interoperability],
};

/** The wanted entries of a first directory with the directories below them, and how many could not be read. */
export function readEntries(
  file: TiffFile,
  first: Directory,
  wanted: (tag: number) => boolean,
): { entries: Entry[]; unreadable: number } {
  // Values that overlap could otherwise make a small file expand without bound.
  let room = file.bytes.length;
  let unreadable = 0;
  const entryOf = (directory: Directory, tag: number, parent: number): Entry | undefined => {
    if (pointers[parent]?.includes(tag)) {
      const below = new Directory(file, directory.number(tag) ?? -1);
      return pointer(tag, entriesOf(below, below.tags, tag));
    }
    const { bytes, code, count } = directory.field(tag);
    // Types above 12 are pointers that we cannot follow, or BigTIFF's, which EXIF lacks.
    if (code > 12 || bytes.length > room) return undefined;
    room -= bytes.length;
    const offset = tag === Tag.makerNote && bytes.length > 4 ? bytes.byteOffset - file.bytes.byteOffset : undefined;
    return { tag, code, count, bytes: inOrder(bytes, code, file.littleEndian), offset };
  };
  const entriesOf = (directory: Directory, tags: readonly number[], parent: number): Entry[] =>
    tags.flatMap((tag) => {
      const entry = unlessDamaged(() => entryOf(directory, tag, parent));
      if (!entry) unreadable++;
      return entry ?? [];
    });
  const entries = entriesOf(first, first.tags.filter(wanted), 0);
  return { entries, unreadable };
}

export const childrenOf = (entries: readonly Entry[], tag: number): readonly Entry[] =>
  entries.find((entry) => entry.tag === tag)?.children ?? [];

export const makerNoteOf = (entries: readonly Entry[]): Entry | undefined =>
  childrenOf(entries, Tag.exifDirectory).find(({ tag }) => tag === Tag.makerNote);

export function withoutMakerNote(entries: readonly Entry[]): Entry[] {
  return entries
    .filter(({ tag }) => tag !== Tag.makerNote)
    .map((entry) => (entry.children ? pointer(entry.tag, withoutMakerNote(entry.children)) : entry));
}

/** An EXIF block. A maker's note holds offsets and numbers that we cannot mend, so it keeps its place and byte order. */
export function exifBlock(entries: readonly Entry[], littleEndian: boolean): Uint8Array {
  const note = makerNoteOf(entries);
  const end = Math.max(8, note?.offset ? note.offset + note.bytes.length : 0);
  const start = new Uint8Array(end + (end % 2));
  if (note?.offset) start.set(inOrder(note.bytes, note.code, littleEndian), note.offset);
  start.set(latin1Bytes(littleEndian ? "II*\0" : "MM\0*"));
  start.set(unsigned(4, [start.length], littleEndian), 4);
  return concatenate([start, directoryBytes(entries, start.length, { word: 4, littleEndian })]);
}
