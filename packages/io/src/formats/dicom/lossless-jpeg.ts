// Annex H of the JPEG standard: each sample is predicted from its neighbours, and the difference is Huffman-coded.
import { ByteReader } from "../../binary/bytes.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { rescale } from "../../picture/rescale.ts";
import { decompress } from "./image.ts";

const Marker = { frame: 0xc3, tables: 0xc4, restart: 0xd0, scan: 0xda, restartInterval: 0xdd };
const fault = (cause: string): Error => damaged("DICOM", `its lossless JPEG ${cause}`);

/** How many codes there are of each length from 1 to 16, and their symbols in order. */
interface Table {
  readonly counts: Uint8Array;
  readonly symbols: Uint8Array;
}

class Bits {
  private byte = 0;
  private left = 0;

  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
  ) {}

  private bit(): number {
    if (this.left === 0) {
      [this.byte, this.left] = [this.bytes[this.at++], 8];
      // Within a scan, 0xFF is followed by a 0 that is no data.
      if (this.at > this.bytes.length || (this.byte === 0xff && this.bytes[this.at++] !== 0)) throw fault("ends early");
    }
    return (this.byte >> --this.left) & 1;
  }

  /** A symbol is the number of bits that follow. Those that begin with 0 are negative. */
  difference({ counts, symbols }: Table): number {
    let [code, first, length] = [this.bit(), 0, 0];
    for (; code >= counts[length]; length++) {
      first += counts[length];
      code = 2 * (code - counts[length]) + this.bit();
    }
    const size = symbols[first + code];
    if (length === 16 || size > 16) throw fault("holds an unknown code");
    if (size === 16) return 2 ** 15;
    let value = 0;
    for (let i = 0; i < size; i++) value = 2 * value + this.bit();
    return 2 * value < 1 << size ? value + 1 - (1 << size) : value;
  }

  restart(): void {
    while (this.bytes[this.at] === 0xff) this.at++;
    if ((this.bytes[this.at++] & 0xf8) !== Marker.restart) throw fault("lacks a restart marker");
    this.left = 0;
  }
}

/** From the samples to the left, above, and above to the left. */
const PREDICTORS: readonly ((a: number, b: number, c: number) => number)[] = [
  (a) => a,
  (_, b) => b,
  (_, __, c) => c,
  (a, b, c) => a + b - c,
  (a, b, c) => a + ((b - c) >> 1),
  (a, b, c) => b + ((a - c) >> 1),
  (a, b) => (a + b) >> 1,
];

interface Scan {
  readonly planes: readonly Float64Array[];
  readonly tables: readonly Table[];
  readonly predict: (typeof PREDICTORS)[number];
  /** The prediction of the first sample. */
  readonly middle: number;
  /** In pixels, after which the prediction starts afresh. */
  readonly interval: number;
}

function decodeScan(bits: Bits, width: number, { planes, tables, predict, middle, interval }: Scan): void {
  for (let i = 0, since = 0; i < planes[0].length; i++, since++) {
    if (since === interval) {
      bits.restart();
      since = 0;
    }
    for (let component = 0; component < planes.length; component++) {
      const plane = planes[component];
      let prediction = since === 0 ? middle : plane[i - 1];
      if (since >= width) {
        prediction = i % width === 0 ? plane[i - width] : predict(prediction, plane[i - width], plane[i - width - 1]);
      }
      plane[i] = (prediction + bits.difference(tables[component])) & 0xffff;
    }
  }
}

function defineTables(segment: ByteReader, tables: Map<number, Table>): void {
  for (let at = 0; at < segment.bytes.length;) {
    const counts = segment.slice(at + 1, 16);
    const symbols = segment.slice(
      at + 17,
      counts.reduce((sum, count) => sum + count, 0),
    );
    tables.set(segment.uint8(at), { counts, symbols });
    at += 17 + symbols.length;
  }
}

/** Fills a plane for each component. The caller has checked the frame's size. */
export function decodeLosslessJpeg(bytes: Uint8Array, width: number, planes: readonly Float64Array[]): void {
  const [file, tables] = [new ByteReader(bytes, "DICOM", false), new Map<number, Table>()];
  const waiting = new Map<number, Float64Array>();
  let [precision, interval] = [0, Infinity];
  for (let at = 2; precision === 0 || waiting.size > 0;) {
    if (file.uint8(at) !== 0xff) throw fault("lacks a marker");
    while (file.uint8(at) === 0xff) at++;
    const [marker, segment] = [bytes[at], new ByteReader(file.slice(at + 3, file.uint16(at + 1) - 2), "DICOM", false)];
    at += 3 + segment.bytes.length;
    if (marker === Marker.tables) defineTables(segment, tables);
    if (marker === Marker.restartInterval) interval = segment.uint16(0) || Infinity;
    if (marker === Marker.frame && precision === 0) {
      precision = segment.uint8(0);
      planes.forEach((plane, i) => waiting.set(segment.uint8(6 + 3 * i), plane));
      if (precision < 2 || precision > 16 || waiting.size < planes.length) throw fault("has an invalid frame header");
      if (planes.length > 1 && planes.some((_, i) => segment.uint8(7 + 3 * i) !== 0x11)) {
        throw unsupported("lossless JPEG with subsampled colours", decompress);
      }
    }
    if (marker !== Marker.scan) continue;
    const members = Array.from({ length: segment.uint8(0) }, (_, i) => {
      const [id, table] = [segment.uint8(1 + 2 * i), tables.get(segment.uint8(2 + 2 * i) >> 4)];
      const plane = waiting.get(id);
      if (!plane || !table) throw fault("has a scan of an unknown component or table");
      waiting.delete(id);
      return { plane, table };
    });
    const [predict, shift] = [
      PREDICTORS[segment.uint8(1 + 2 * members.length) - 1],
      segment.uint8(3 + 2 * members.length) & 15,
    ];
    if (!predict || members.length === 0) throw fault("has an invalid scan header");
    const bits = new Bits(bytes, at);
    const scan = { planes: members.map(({ plane }) => plane), tables: members.map(({ table }) => table) };
    decodeScan(bits, width, { ...scan, predict, middle: 2 ** (precision - shift - 1), interval });
    for (const plane of scan.planes) rescale(plane, 2 ** shift, 0);
    at = bits.at;
  }
}
