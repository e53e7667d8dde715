import type { ByteReader } from "../../binary/bytes.ts";
import { bytesOf, gather, readSamples, scatter, splitPlanes, unpackBits } from "../../binary/samples.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { requireWithinLimits } from "../../guards/limits.ts";
import { type Codec, codecOf, saveAgain } from "./compression.ts";
import { type Directory, Tag } from "../../tags/directory.ts";
import { countIn, type PixelFormat } from "./page.ts";

/** A strip or a tile: where it is in the file, and where it belongs in its page. */
interface Segment {
  readonly offset: number;
  readonly length: number;
  readonly channel: number;
  readonly top: number;
  readonly left: number;
  /** Rows that lie within the picture. */
  readonly rows: number;
}

/** How the pixels of one page are stored. */
export interface Storage {
  readonly file: ByteReader;
  readonly format: PixelFormat;
  readonly codec: Codec;
  readonly predictor: number;
  readonly reversedBits: boolean;
  /** Samples a pixel within one segment: 1 if each channel has its own segments. */
  readonly samples: number;
  readonly columns: number;
  readonly rows: number;
  readonly rowBytes: number;
  readonly segments: readonly Segment[];
}

/** Finds the segments of a page, and checks that they can hold it. */
export function storageOf(file: ByteReader, directory: Directory, format: PixelFormat): Storage {
  const { width, height } = format;
  const codec = codecOf(directory.number(Tag.compression) ?? 1);
  const predictor = directory.number(Tag.predictor) ?? 1;
  if (predictor !== 1 && predictor !== 2 && !(predictor === 3 && format.type.startsWith("float"))) {
    throw unsupported(`TIFF of ${format.type} with predictor ${predictor}`, saveAgain);
  }
  const tiled = directory.has(Tag.tileWidth);
  const columns = tiled ? countIn(directory, Tag.tileWidth, "tile width") : width;
  const rows = tiled
    ? countIn(directory, Tag.tileHeight, "tile height")
    : Math.min(height, countIn(directory, Tag.rowsPerStrip, "number of rows a strip", height));
  const samples = directory.number(Tag.planarConfiguration) === 2 ? 1 : format.samples;
  requireWithinLimits([rows, columns], samples);
  const rowBytes = Math.ceil((columns * samples * format.bits) / 8);
  const [across, down] = [Math.ceil(width / columns), Math.ceil(height / rows)];
  const count = (across * down * format.samples) / samples;
  const offsets = directory.numbers(directory.has(Tag.tileOffsets) ? Tag.tileOffsets : Tag.stripOffsets, count);
  const lengths = directory.numbers(directory.has(Tag.tileOffsets) ? Tag.tileByteCounts : Tag.stripByteCounts, count);
  const kind = tiled ? "tile" : "strip";
  if (offsets.length < count) throw damaged("TIFF", `it lists ${offsets.length} of its ${count} ${kind}s`);

  const segments = offsets.map((offset, index): Segment => {
    const top = (Math.floor(index / across) % down) * rows;
    const needed = Math.min(rows, height - top) * rowBytes;
    const stated = lengths[index] ?? (codec.ratio === 1 ? needed : 0);
    if (!(stated * codec.ratio >= needed) || !Number.isInteger(offset) || !Number.isInteger(stated)) {
      throw damaged("TIFF", `a ${kind} of ${stated} bytes cannot hold the ${needed} that its size implies`);
    }
    const { length } = file.slice(offset, codec.ratio === 1 ? needed : stated);
    const [channel, left] = [Math.floor(index / (across * down)), (index % across) * columns];
    return { offset, length, channel, top, left, rows: needed / rowBytes };
  });
  const reversedBits = directory.number(Tag.fillOrder) === 2;
  return { file, format, codec, predictor, reversedBits, samples, columns, rows, rowBytes, segments };
}

function reverseBits(byte: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit);
  return reversed;
}

/** Undoes horizontal differencing in place, byte by byte with a carry, which is exact at every width. */
function accumulate(row: Uint8Array, width: number, stride: number, littleEndian: boolean): void {
  const [first, step] = littleEndian ? [0, 1] : [width - 1, -1];
  for (let sample = stride; sample < row.length; sample += width) {
    for (let byte = 0, at = sample + first, sum = 0; byte < width; byte++, at += step) {
      row[at] = sum = (sum >> 8) + row[at] + row[at - stride];
    }
  }
}

/** The floating-point predictor differences bytes, after grouping them from most to least significant. */
function regroupFloats(row: Uint8Array, width: number, samples: number): Uint8Array {
  accumulate(row, 1, samples, true);
  return gather(splitPlanes(row, width).reverse(), new Uint8Array(row.length));
}

function decodeRow(row: Uint8Array, { file, format, predictor, samples, columns }: Storage): ArrayLike<number> {
  const { bits, type } = format;
  const width = bytesOf(type);
  if (bits === 8 * width) {
    if (predictor === 3) return readSamples(regroupFloats(row, width, samples), type, true);
    if (predictor === 2) accumulate(row, width, width * samples, file.littleEndian);
    return readSamples(row, type, file.littleEndian);
  }
  const values = unpackBits(row, bits, columns * samples);
  if (predictor === 2) {
    for (let i = samples; i < values.length; i++) values[i] = (values[i] + values[i - samples]) % 2 ** bits;
  }
  return values;
}

/** Fills one plane for each sample of the page. */
export function decodePage(storage: Storage, channels: readonly Float64Array[]): void {
  const { file, format, codec, reversedBits, rowBytes, samples } = storage;
  for (const { offset, length, channel, top, left, rows } of storage.segments) {
    const stored = reversedBits ? file.slice(offset, length).map(reverseBits) : file.slice(offset, length);
    const bytes = codec.expand(stored, rows * rowBytes, storage.rows * rowBytes);
    const targets = channels.slice(channel, channel + samples);
    for (let y = 0; y < rows; y++) {
      const values = decodeRow(bytes.subarray(y * rowBytes, (y + 1) * rowBytes), storage);
      scatter(values, targets, (top + y) * format.width + left, Math.min(storage.columns, format.width - left));
    }
  }
}
