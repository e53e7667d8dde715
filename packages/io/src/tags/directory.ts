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
  documentName: 269,
  description: 270,
  make: 271,
  model: 272,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  software: 305,
  dateTime: 306,
  artist: 315,
  hostComputer: 316,
  predictor: 317,
  whitePoint: 318,
  primaries: 319,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subDirectories: 330,
  extraSamples: 338,
  sampleFormat: 339,
  imageDepth: 32997,
  copyright: 33432,
  metamorphPlanes: 33629,
  zeissInfo: 34412,
  exifDirectory: 34665,
  iccProfile: 34675,
  gpsDirectory: 34853,
  makerNote: 37500,
  colourSpace: 40961,
  pixelWidth: 40962,
  pixelHeight: 40963,
  interoperability: 40965,
  dngVersion: 50706,
  imageJLengths: 50838,
  imageJMetadata: 50839,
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

export class TiffFile extends ByteReader {
  /** The size of offsets and counts, which is 8 in BigTIFF. */
  readonly wordBytes = this.uint16(2) === 43 ? 8 : 4;
  /** The offset of the first directory. */
  readonly first = this.word(this.wordBytes);

  constructor(bytes: Uint8Array) {
    super(bytes, "TIFF", hasSignature(bytes, "II"));
    if (![42, 43].includes(this.uint16(2))) throw damaged("TIFF", "it does not begin with TIFF's signature");
  }

  word(offset: number): number {
    return this.wordBytes === 8 ? this.uint64(offset) : this.uint32(offset);
  }
}

/** The tags of one page. A value is read only when asked for, so damage to a tag that we do not use does no harm. */
export class Directory {
  /** The offset of the next directory, or 0. */
  readonly next: number;
  readonly byteLength: number;
  private readonly entries = new Map<number, number>();

  constructor(
    private readonly file: TiffFile,
    offset: number,
  ) {
    const { wordBytes } = file;
    const [start, count] = wordBytes === 8 ? [offset + 8, file.uint64(offset)] : [offset + 2, file.uint16(offset)];
    const end = start + count * (4 + 2 * wordBytes);
    this.next = file.word(end);
    this.byteLength = end - offset;
    for (let at = start; at < end; at += 4 + 2 * wordBytes) {
      if (!this.has(file.uint16(at))) this.entries.set(file.uint16(at), at);
    }
  }

  get tags(): number[] {
    return [...this.entries.keys()];
  }

  has(tag: number): boolean {
    return this.entries.has(tag);
  }

  /** The first `most` values as they are stored; none if the tag is absent. */
  field(
    tag: number,
    most = Infinity,
  ): { bytes: Uint8Array; type: SampleType; fraction: boolean; code: number; count: number } {
    const [file, at] = [this.file, this.entries.get(tag)];
    if (at === undefined) return { bytes: new Uint8Array(), type: "uint8", fraction: false, code: 1, count: 0 };
    const [code, count, value] = [file.uint16(at + 2), file.word(at + 4), at + 4 + file.wordBytes];
    const type = fieldTypes[code];
    if (!type) throw damaged("TIFF", `tag ${tag} has the unknown type ${code}`);
    const fraction = fractionTypes.includes(code);
    const width = bytesOf(type) * (fraction ? 2 : 1);
    const bytes = file.slice(count * width <= file.wordBytes ? value : file.word(value), Math.min(count, most) * width);
    return { bytes, type, fraction, code, count };
  }

  /** A fraction counts as one value. */
  numbers(tag: number, most: number): number[] {
    const { bytes, type, fraction } = this.field(tag, most);
    const values = Array.from(readSamples(bytes, type, this.file.littleEndian));
    return fraction ? Array.from({ length: values.length / 2 }, (_, i) => values[2 * i] / values[2 * i + 1]) : values;
  }

  number(tag: number): number | undefined {
    return this.numbers(tag, 1)[0];
  }
}

/** The chain of directories, one a page. */
export function readDirectories(tiff: TiffFile): Directory[] {
  const directories: Directory[] = [];
  const seen = new Set<number>();
  let unclaimed = tiff.bytes.length;
  for (let offset = tiff.first; offset !== 0;) {
    const directory = new Directory(tiff, offset);
    unclaimed -= directory.byteLength;
    if (seen.has(offset) || unclaimed < 0) throw damaged("TIFF", "its pages overlap or form a loop");
    seen.add(offset);
    requireFewParts(directories.push(directory), "pages");
    offset = directory.next;
  }
  if (directories.length === 0) throw damaged("TIFF", "it has no pages");
  return directories;
}
