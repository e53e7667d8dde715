import { type ByteReader, hasSignature } from "../../binary/bytes.ts";
import { asPicture, damaged, unlessDamaged, unsupported } from "../../guards/faults.ts";
import type { Metadata } from "../../picture/picture.ts";
import { perInch } from "../../tags/metadata.ts";

export interface BmpHeader {
  readonly width: number;
  readonly height: number;
  readonly topDown: boolean;
  readonly bits: number;
  /** Whether the pixels are run-length encoded. */
  readonly runs: boolean;
  readonly palette?: readonly Uint8Array[];
  /** None where there is a palette. */
  readonly masks: readonly number[];
}

/** The bits a pixel that go with each compression: none, runs of 8 bits, runs of 4, masks, and masks with alpha. */
const depths: Record<number, number[] | undefined> = {
  0: [1, 2, 4, 8, 16, 24, 32],
  1: [8],
  2: [4],
  3: [16, 32],
  6: [16, 32],
};

/** The bits of red, green, blue and perhaps alpha within a pixel. */
function masksOf(file: ByteReader, size: number, bits: number, compression: number): number[] {
  if (compression === 0) return bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const masks = [54, 58, 62].map((at) => file.uint32(at));
  if (masks.includes(0)) throw damaged("BMP", "one of its colours has no bits");
  return (size >= 56 || compression === 6) && file.uint32(66) ? [...masks, file.uint32(66)] : masks;
}

/** A table for each of red, green and blue. */
function paletteOf(file: ByteReader, size: number, bits: number): Uint8Array[] {
  const [start, step] = [14 + size, size === 12 ? 3 : 4];
  const count = Math.min((size > 12 && file.uint32(46)) || 256, 2 ** bits, (file.uint32(10) - start) / step);
  const entries = file.slice(start, Math.floor(count) * step);
  return [2, 1, 0].map((channel) => entries.filter((_, i) => i % step === channel));
}

export function readHeader(file: ByteReader): BmpHeader {
  const size = file.uint32(14);
  if (![12, 40, 52, 56, 108, 124].includes(size)) throw unsupported(`BMP with a header of ${size} bytes`, asPicture);
  const [width, rows, bits, compression] =
    size === 12
      ? [file.uint16(18), file.uint16(20), file.uint16(24), 0]
      : [file.uint32(18) | 0, file.uint32(22) | 0, file.uint16(28), file.uint32(30)];
  if (!depths[compression]?.includes(bits)) {
    throw unsupported(`BMP with ${bits} bits a pixel and compression ${compression}`, asPicture);
  }
  if (width <= 0 || rows === 0) throw damaged("BMP", `it is ${width} × ${rows} pixels`);
  if (file.uint32(10) < 14 + size) throw damaged("BMP", "its pixels begin within its header");
  return {
    width,
    height: Math.abs(rows),
    topDown: rows < 0,
    bits,
    runs: compression === 1 || compression === 2,
    palette: bits <= 8 ? paletteOf(file, size, bits) : undefined,
    masks: bits <= 8 ? [] : masksOf(file, size, bits, compression),
  };
}

/** The colour space is a little-endian word, so its name reads backwards. */
export function descriptionOf(file: ByteReader): [Metadata, "srgb" | undefined] {
  const size = file.uint32(14);
  const spaceIs = (name: string): boolean => size >= 108 && hasSignature(file.bytes, name, 70);
  const icc = spaceIs("DEBM") ? unlessDamaged(() => file.slice(14 + file.uint32(126), file.uint32(130))) : undefined;
  const resolution = size > 12 ? perInch(2, file.uint32(42) / 100, file.uint32(38) / 100) : [];
  return [{ icc: icc?.slice(), resolution }, spaceIs("BGRs") ? "srgb" : undefined];
}
