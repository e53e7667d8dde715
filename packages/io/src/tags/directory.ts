import { ByteReader, hasSignature } from "../binary/bytes.ts";
import { bytesOf, readSamples, type SampleType } from "../binary/samples.ts";
import { damaged } from "../guards/faults.ts";
import { requireFewParts } from "../guards/limits.ts";

export const Tag = {
  subfileType: 254,
  oldSubfileType: 255,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subDirectories: 330,
  extraSamples: 338,
  sampleFormat: 339,
  imageDepth: 32997,
  metamorphPlanes: 33629,
  zeissInfo: 34412,
  dngVersion: 50706,
} as const;

const fieldTypes: Record<number, SampleType | undefined> = {
  1: "uint8",
  2: "uint8",
  3: "uint16",
  4: "uint32",
  5: "uint32",
  6: "int8",
  7: "uint8",
  8: "int16",
  9: "int32",
  10: "int32",
  11: "float32",
  12: "float64",
  13: "uint32",
  16: "uint64",
  17: "int64",
  18: "uint64",
};
const fractionTypes = [5, 10];

export interface TiffFile {
  readonly file: ByteReader;
  /** Whether this is BigTIFF, whose offsets and counts take 8 bytes. */
  readonly big: boolean;
  /** The offset of the first directory. */
  readonly first: number;
}

/** The tags of one page. A value is read only when asked for, so damage to a tag that we do not use does no harm. */
export interface Directory {
  /** The offset of the next directory, or 0. */
  readonly next: number;
  readonly byteLength: number;
  has(tag: number): boolean;
  /** The first `most` values; none if the tag is absent. A fraction counts as one value. */
  numbers(tag: number, most: number): number[];
  number(tag: number): number | undefined;
  text(tag: number): string;
}

export function openTiff(bytes: Uint8Array): TiffFile {
  const file = new ByteReader(bytes, "TIFF", hasSignature(bytes, "II"));
  const version = file.uint16(2);
  if (version !== 42 && version !== 43) throw damaged("TIFF", "it does not begin with TIFF's signature");
  return { file, big: version === 43, first: version === 43 ? file.uint64(8) : file.uint32(4) };
}

export function readDirectory({ file, big }: TiffFile, offset: number): Directory {
  const word = (at: number): number => (big ? file.uint64(at) : file.uint32(at));
  const [wordBytes, entryBytes, start] = big ? [8, 20, offset + 8] : [4, 12, offset + 2];
  const end = start + entryBytes * (big ? file.uint64(offset) : file.uint16(offset));
  const next = word(end);
  const entries = new Map<number, number>();
  for (let at = start; at < end; at += entryBytes) {
    if (entries.has(file.uint16(at))) continue;
    entries.set(file.uint16(at), at);
  }

  function read(tag: number, most: number): { bytes: Uint8Array; type: SampleType; fraction: boolean } {
    const at = entries.get(tag);
    if (at === undefined) return { bytes: new Uint8Array(), type: "uint8", fraction: false };
    const [code, count, value] = [file.uint16(at + 2), word(at + 4), at + 4 + wordBytes];
    const type = fieldTypes[code];
    if (!type) throw damaged("TIFF", `tag ${tag} has the unknown type ${code}`);
    const fraction = fractionTypes.includes(code);
    const width = bytesOf(type) * (fraction ? 2 : 1);
    const bytes = file.slice(count * width <= wordBytes ? value : word(value), Math.min(count, most) * width);
    return { bytes, type, fraction };
  }

  function numbers(tag: number, most: number): number[] {
    const { bytes, type, fraction } = read(tag, most);
    const values = Array.from(readSamples(bytes, type, file.littleEndian));
    return fraction ? Array.from({ length: values.length / 2 }, (_, i) => values[2 * i] / values[2 * i + 1]) : values;
  }

  return {
    next,
    byteLength: end - offset,
    has: (tag) => entries.has(tag),
    numbers,
    number: (tag) => numbers(tag, 1)[0],
    text: (tag) => new TextDecoder().decode(read(tag, Infinity).bytes).replaceAll("\0", ""),
  };
}

/** The chain of directories, one a page. */
export function readDirectories(tiff: TiffFile): Directory[] {
  const directories: Directory[] = [];
  const seen = new Set<number>();
  let unclaimed = tiff.file.bytes.length;
  for (let offset = tiff.first; offset !== 0;) {
    const directory = readDirectory(tiff, offset);
    unclaimed -= directory.byteLength;
    if (seen.has(offset) || unclaimed < 0) throw damaged("TIFF", "its pages overlap or form a loop");
    seen.add(offset);
    requireFewParts(directories.push(directory), "pages");
    offset = directory.next;
  }
  if (directories.length === 0) throw damaged("TIFF", "it has no pages");
  return directories;
}
