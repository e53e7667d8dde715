import { latin1 } from "../../binary/bytes.ts";
import { bytesOf, readSamples, type SampleType } from "../../binary/samples.ts";

/** The only attributes that are read. None tells of a patient, a date or a place, and so no result or message can. */
export const Tag = {
  transferSyntax: 0x0002_0010,
  imageType: 0x0008_0008,
  instanceUid: 0x0008_0018,
  thickness: 0x0018_0050,
  sliceSpacing: 0x0018_0088,
  frameTime: 0x0018_1063,
  frameTimes: 0x0018_1065,
  imagerSpacing: 0x0018_1164,
  seriesUid: 0x0020_000e,
  seriesNumber: 0x0020_0011,
  instanceNumber: 0x0020_0013,
  position: 0x0020_0032,
  orientation: 0x0020_0037,
  temporalPosition: 0x0020_0100,
  temporalIndex: 0x0020_9128,
  samples: 0x0028_0002,
  photometric: 0x0028_0004,
  planar: 0x0028_0006,
  frames: 0x0028_0008,
  rows: 0x0028_0010,
  columns: 0x0028_0011,
  pixelSpacing: 0x0028_0030,
  bitsAllocated: 0x0028_0100,
  bitsStored: 0x0028_0101,
  highBit: 0x0028_0102,
  signed: 0x0028_0103,
  burnedIn: 0x0028_0301,
  intercept: 0x0028_1052,
  slope: 0x0028_1053,
  paletteDescriptor: 0x0028_1101,
  red: 0x0028_1201,
  green: 0x0028_1202,
  blue: 0x0028_1203,
  lossy: 0x0028_2110,
  lookupDescriptor: 0x0028_3002,
  lookupTable: 0x0028_3006,
  frameOffsets: 0x3004_000c,
  doseScaling: 0x3004_000e,
} as const;

/** The values of a dataset, or of one frame, which has its dataset's for whatever it does not state. */
export class Attributes {
  readonly values = new Map<number, Uint8Array>();

  constructor(
    readonly littleEndian: boolean,
    private readonly parent?: Attributes,
  ) {}

  bytes(tag: number): Uint8Array {
    return this.values.get(tag) ?? this.parent?.bytes(tag) ?? new Uint8Array();
  }

  text(tag: number): string {
    return latin1(this.bytes(tag)).replaceAll("\0", "").trim();
  }

  /** Of a decimal or integer string. None if it is empty, or if any is no number. */
  numbers(tag: number): number[] {
    const numbers = this.text(tag)
      .split("\\")
      .map((text) => (text.trim() ? Number(text.replace(",", ".")) : NaN));
    return numbers.every(Number.isFinite) ? numbers : [];
  }

  number(tag: number): number | undefined {
    return this.numbers(tag)[0];
  }

  binary(tag: number, type: SampleType = "uint16"): ArrayLike<number> {
    const bytes = this.bytes(tag);
    return readSamples(bytes.subarray(0, bytes.length - (bytes.length % bytesOf(type))), type, this.littleEndian);
  }
}
