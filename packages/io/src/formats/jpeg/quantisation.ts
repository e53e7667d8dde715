import { ByteReader, hasSignature, latin1 } from "../../binary/bytes.ts";
import type { Quantisation } from "../../picture/picture.ts";

/** The natural index of each stored step. They run along the antidiagonals, down the odd ones and up the even ones. */
function zigzag(): number[] {
  const rank = (index: number): number => {
    const [row, column] = [index >> 3, index & 7];
    return 8 * (row + column) + ((row + column) % 2 ? row : column);
  };
  return [...Array(64).keys()].sort((a, b) => rank(a) - rank(b));
}

/** Puts the tables of a DQT segment into their numbered slots. */
export function defineTables(segment: Uint8Array, slots: Map<number, number[]>): void {
  const [reader, order] = [new ByteReader(segment, "JPEG", false), zigzag()];
  for (let at = 0; at < segment.length; at += segment[at] >> 4 ? 129 : 65) {
    const table = Array<number>(64);
    order.forEach((index, i) => {
      table[index] = segment[at] >> 4 ? reader.uint16(at + 1 + 2 * i) : reader.uint8(at + 1 + i);
    });
    slots.set(segment[at] & 15, table);
  }
}

/** The three bytes of each component of a frame: its name, its samples across and down, and its table's slot. */
const componentsOf = (frame: Uint8Array): Uint8Array[] =>
  Array.from({ length: frame[5] }, (_, i) => frame.subarray(6 + 3 * i, 9 + 3 * i));

/** A component keeps the table that its slot holds at its first scan, since a slot may be filled again. */
export function assignTables(
  frame: Uint8Array,
  scan: Uint8Array,
  slots: ReadonlyMap<number, number[]>,
  tables: (number[] | undefined)[],
): void {
  const scanned = Array.from({ length: scan[0] }, (_, i) => scan[1 + 2 * i]);
  componentsOf(frame).forEach(([name, , slot], i) => {
    if (scanned.includes(name)) tables[i] ??= slots.get(slot);
  });
}

/** As libjpeg decides it: JFIF means YCbCr; else Adobe's segment says; else the names of the components do. */
function holdsRgb(components: readonly Uint8Array[], extras: readonly Uint8Array[]): boolean {
  if (components.length !== 3 || extras.some((segment) => hasSignature(segment, "JFIF\0"))) return false;
  const adobe = extras.find((segment) => hasSignature(segment, "Adobe"));
  return adobe ? adobe[11] === 0 : latin1(Uint8Array.from(components, ([name]) => name)) === "RGB";
}

export function quantisationOf(
  frame: Uint8Array,
  tables: readonly (number[] | undefined)[],
  extras: readonly Uint8Array[],
): Quantisation[] {
  const components = componentsOf(frame);
  const names = holdsRgb(components, extras) ? (["r", "g", "b"] as const) : (["y", "cb", "cr"] as const);
  const finest = components[0][1];
  return components.flatMap(([, samples], i) => {
    const subsampling = [(finest & 15) / (samples & 15), (finest >> 4) / (samples >> 4)];
    const table = tables[i];
    return table ? [{ component: names[i], table, subsampling }] : [];
  });
}
