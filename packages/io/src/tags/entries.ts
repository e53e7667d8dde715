import { concatenate } from "../binary/bytes.ts";
import { swapped, writeSamples } from "../binary/samples.ts";

/** A tag of TIFF or EXIF with its values. */
export interface Entry {
  readonly tag: number;
  /** TIFF's number for the type of the values. */
  readonly code: number;
  readonly count: number;
  /** Little-endian, whatever the file. */
  readonly bytes: Uint8Array;
  /** The directory to which the tag points, in place of values. */
  readonly children?: readonly Entry[];
  /** Where the values stand already, so that they are not written with the directory. */
  readonly offset?: number;
}

export interface Dialect {
  /** The size of offsets and counts, which is 8 in BigTIFF. */
  readonly word: number;
  readonly littleEndian: boolean;
}

/** The bytes in each number of a type. A fraction is two numbers. */
const widths = [0, 1, 1, 2, 4, 4, 1, 1, 2, 4, 4, 4, 8, 4, 0, 0, 8, 8, 8];

/** Between little-endian and the given order, either way. */
export function inOrder(bytes: Uint8Array, code: number, littleEndian: boolean): Uint8Array {
  return littleEndian ? bytes : swapped(bytes, widths[code]);
}

export function unsigned(width: number, values: readonly number[], littleEndian = true): Uint8Array {
  const bytes = writeSamples(Float64Array.from(values), width === 2 ? "uint16" : width === 4 ? "uint32" : "uint64");
  return littleEndian ? bytes : swapped(bytes, width);
}

export function integers(tag: number, width: number, ...values: number[]): Entry {
  return { tag, code: width === 2 ? 3 : width === 4 ? 4 : 16, count: values.length, bytes: unsigned(width, values) };
}

export function fraction(tag: number, above: number, below: number): Entry {
  return { tag, code: 5, count: 1, bytes: unsigned(4, [above, below]) };
}

export function undefinedBytes(tag: number, bytes: Uint8Array): Entry {
  return { tag, code: 7, count: bytes.length, bytes };
}

export function pointer(tag: number, children: readonly Entry[]): Entry {
  return { ...integers(tag, 4, 0), children };
}

/** Each of `added` takes the place of any entry with its tag. */
export function replacing(entries: readonly Entry[], added: readonly Entry[]): Entry[] {
  return [...entries.filter(({ tag }) => !added.some((entry) => entry.tag === tag)), ...added];
}

/** A directory that is to stand at `offset`, followed by what does not fit in its entries. */
export function directoryBytes(entries: readonly Entry[], offset: number, dialect: Dialect, last = true): Uint8Array {
  const { word, littleEndian } = dialect;
  const numbers = (width: number, ...values: number[]): Uint8Array => unsigned(width, values, littleEndian);
  const table = [numbers(word === 8 ? 8 : 2, entries.length)];
  const values: Uint8Array[] = [];
  let free = offset + table[0].length + entries.length * (4 + 2 * word) + word;
  for (const { tag, code, count, children, ...entry } of entries.toSorted((a, b) => a.tag - b.tag)) {
    const bytes = children ? directoryBytes(children, free, dialect) : inOrder(entry.bytes, code, littleEndian);
    table.push(numbers(2, tag, children && word === 8 ? 18 : code), numbers(word, count));
    if (bytes.length <= word) table.push(bytes, new Uint8Array(word - bytes.length));
    else if (entry.offset) table.push(numbers(word, entry.offset));
    else {
      table.push(numbers(word, free));
      values.push(bytes, new Uint8Array(bytes.length % 2));
      free += bytes.length + (bytes.length % 2);
    }
  }
  return concatenate([...table, numbers(word, last ? 0 : free), ...values]);
}
