import { type Field, planesOf, type Shape, sizeOf } from "@csalsa/core";
import { ByteReader, hasSignature, latin1, latin1Bytes } from "../../binary/bytes.ts";
import {
  bytesOf,
  fromInterleaved,
  readSamples,
  type SampleType,
  sampleTypes,
  type StoredType,
} from "../../binary/samples.ts";
import { damaged, quote, unsupported } from "../../guards/faults.ts";
import { fileLimits } from "../../guards/limits.ts";

export const npySignature = "\x93NUMPY";

export interface NpyHeader {
  readonly field: Field;
  readonly shape: Shape;
  readonly sampleType: SampleType;
  readonly littleEndian: boolean;
  readonly fortranOrder: boolean;
  /** Bytes of one entry, both parts if it is complex. */
  readonly entryBytes: number;
  readonly dataOffset: number;
  readonly dataBytes: number;
}

/** NumPy's name for a type, without the byte order: `u2`, `f8`, `c16`. */
function codeOf(type: SampleType, field: Field): string {
  return field === "complex" ? `c${2 * bytesOf(type)}` : `${type[0]}${bytesOf(type)}`;
}

const otherKinds: Record<string, string> = {
  O: "pickled Python objects",
  S: "strings",
  U: "strings",
  M: "dates",
  m: "durations",
  V: "raw records",
  f: "long doubles",
  c: "long doubles",
};

function parseType(descr: string): Pick<NpyHeader, "field" | "sampleType" | "littleEndian"> {
  const code = descr.replace(/^[<>|=]/, "");
  const field = code.startsWith("c") ? "complex" : "real";
  const candidates = field === "complex" ? (["float32", "float64"] as const) : sampleTypes;
  const sampleType = candidates.find((type) => codeOf(type, field) === code);
  if (sampleType) return { field, sampleType, littleEndian: !descr.startsWith(">") };
  throw unsupported(
    `NumPy arrays of ${otherKinds[code[0]] ?? "this type"} (dtype ${quote(descr)})`,
    "Save a numeric array: np.save(name, np.asarray(x, dtype=float))",
  );
}

function locateHeader(start: Uint8Array): [begin: number, end: number] {
  if (!hasSignature(start, npySignature)) throw damaged(".npy", "it does not begin with NumPy's signature");
  const file = new ByteReader(start, ".npy", true);
  const version = file.uint8(6);
  if (version < 1 || version > 3) throw unsupported(`.npy version ${version}`, "Save the array again with np.save");
  const [begin, length] = version === 1 ? [10, file.uint16(8)] : [12, file.uint32(8)];
  if (length > fileLimits.headerBytes) {
    throw damaged(".npy", `its header claims ${length} bytes, above the limit of ${fileLimits.headerBytes}`);
  }
  return [begin, begin + length];
}

/** How many bytes `parseNpyHeader` needs, from the first 12 of the file. */
export function npyHeaderLength(start: Uint8Array): number {
  return locateHeader(start)[1];
}

/** Reads the header from the first bytes of a file. It sets no limit on the size, since the data may be streamed. */
export function parseNpyHeader(start: Uint8Array): NpyHeader {
  const [begin, dataOffset] = locateHeader(start);
  const text = latin1(new ByteReader(start, ".npy", true).slice(begin, dataOffset - begin));
  if (/['"]descr['"]\s*:\s*\[/.test(text)) {
    throw unsupported("structured NumPy arrays", 'Save one field: np.save(name, x["field"])');
  }
  const descr = /['"]descr['"]\s*:\s*['"]([^'"]{1,64})['"]/.exec(text)?.[1];
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  const lengths = /['"]shape['"]\s*:\s*\(([^()]{0,1024})\)/.exec(text)?.[1].split(",");
  if (lengths?.at(-1)?.trim() === "") lengths.pop();
  // Python 2 wrote long integers with an L.
  if (!descr || !order || !lengths?.every((length) => /^\d{1,15}L?$/.test(length.trim()))) {
    throw damaged(".npy", "its header lacks a valid descr, fortran_order or shape");
  }
  const shape = lengths.map((length) => parseInt(length));
  const type = parseType(descr);
  const entryBytes = bytesOf(type.sampleType) * planesOf(type);
  const dataBytes = entryBytes * sizeOf(shape);
  return { ...type, shape, fortranOrder: order === "True", entryBytes, dataOffset, dataBytes };
}

/** A run of whole entries as float64, in the file's order. A complex run gives its real parts, then its imaginary. */
export function npyValues(run: Uint8Array, header: NpyHeader): Float64Array {
  if (run.length % header.entryBytes !== 0) throw damaged(".npy", "its data ends within a value");
  const samples = readSamples(run, header.sampleType, header.littleEndian);
  return fromInterleaved(header.field, [run.length / header.entryBytes], samples).data;
}

/** The header for little-endian, row-major data, in which the two parts of a complex number are neighbours. */
export function makeNpyHeader(shape: Shape, field: Field = "real", sampleType: StoredType = "float64"): Uint8Array {
  const descr = (bytesOf(sampleType) === 1 ? "|" : "<") + codeOf(sampleType, field);
  const tuple = `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
  const dictionary = `{'descr': '${descr}', 'fortran_order': False, 'shape': ${tuple}, }`;
  // The data starts at a multiple of 64 bytes.
  const length = Math.ceil((dictionary.length + 11) / 64) * 64 - 10;
  const prefix = npySignature + String.fromCharCode(1, 0, length & 255, length >> 8);
  return latin1Bytes(`${prefix}${dictionary.padEnd(length - 1)}\n`);
}
