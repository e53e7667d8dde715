// The fields of the two versions' headers, from nifti1.h and nifti2.h.
import { bytesOf, readSamples, type StoredType, writeSamples } from "../../binary/samples.ts";

type Place = readonly [offset: number, type: StoredType];

/** How many numbers each field has, and its place in version 1 and in version 2. */
const FIELDS = {
  size: [1, [0, "int32"], [0, "int32"]],
  dim: [8, [40, "int16"], [16, "int64"]],
  intent: [1, [68, "int16"], [504, "int32"]],
  datatype: [1, [70, "int16"], [12, "int16"]],
  bitpix: [1, [72, "int16"], [14, "int16"]],
  pixdim: [8, [76, "float32"], [104, "float64"]],
  voxOffset: [1, [108, "float32"], [168, "int64"]],
  /** The slope and the intercept. */
  scale: [2, [112, "float32"], [176, "float64"]],
  units: [1, [123, "uint8"], [500, "int32"]],
  /** Of the qform and of the sform. */
  codes: [2, [252, "int16"], [344, "int32"]],
  /** The quaternion's b, c and d, then the origin. */
  qform: [6, [256, "float32"], [352, "float64"]],
  sform: [12, [280, "float32"], [400, "float64"]],
} as const satisfies Record<string, readonly [number, Place, Place]>;

export type Header = Record<keyof typeof FIELDS, readonly number[]>;
export type Version = 1 | 2;

export const headerBytes = { 1: 348, 2: 540 };
export const magic = { 1: { offset: 344, text: "n+1\0" }, 2: { offset: 4, text: "n+2\0\r\n\x1a\n" } };

export function parseHeader(bytes: Uint8Array, version: Version, littleEndian: boolean): Header {
  const entries = Object.entries(FIELDS).map(([name, field]) => {
    const [offset, type] = field[version];
    return [
      name,
      Array.from(readSamples(bytes.subarray(offset, offset + field[0] * bytesOf(type)), type, littleEndian)),
    ];
  });
  return Object.fromEntries(entries);
}

export function fillHeader(bytes: Uint8Array, version: Version, header: Header): void {
  for (const [name, field] of Object.entries(FIELDS)) {
    const [offset, type] = field[version];
    bytes.set(writeSamples(Float64Array.from(header[name as keyof Header]), type), offset);
  }
}

/** Each type's code, and what the numbers of one voxel are. */
export const datatypes: readonly (readonly [code: number, type: StoredType, voxel: keyof typeof numbersIn])[] = [
  [2, "uint8", "real"],
  [4, "int16", "real"],
  [8, "int32", "real"],
  [16, "float32", "real"],
  [32, "float32", "complex"],
  [64, "float64", "real"],
  [128, "uint8", "rgb"],
  [256, "int8", "real"],
  [512, "uint16", "real"],
  [768, "uint32", "real"],
  [1024, "int64", "real"],
  [1280, "uint64", "real"],
  [1792, "float64", "complex"],
  [2304, "uint8", "rgba"],
];
export const numbersIn = { real: 1, complex: 2, rgb: 3, rgba: 4 };

/** By the three low bits of `units`. */
export const lengthUnits = [undefined, "m", "mm", "µm"];
/** By its next three. An unknown unit is taken as seconds; the others, such as Hz, are no time. */
export const secondsByCode: Record<number, number | undefined> = { 0: 1, 8: 1, 16: 1e-3, 24: 1e-6 };
