// A FITS file is a row of units, each a header of 80-character cards and its data, both in whole blocks.
import { sizeOf } from "@csalsa/core";
import { hasSignature, latin1 } from "../../binary/bytes.ts";
import type { Stream } from "../../binary/stream.ts";
import { damaged, quote } from "../../guards/faults.ts";
import { fileLimits, requireFewParts, requireWithinLimits } from "../../guards/limits.ts";

const [CARD, BLOCK] = [80, 2880];
/** The keywords that we use. Those of a tile-compressed image begin with Z. */
const KEYWORDS =
  /^(XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|GROUPS|EXT(NAME|VER)|BSCALE|BZERO|BLANK|ZIMAGE|C(DELT|UNIT|TYPE)\d|(CD|PC)\d_\d)$/;

export class Unit {
  private readonly cards = new Map<string, string>();
  readonly dataOffset: number;
  /** Slowest first. */
  readonly shape: number[];

  constructor(stream: Stream, offset: number) {
    let at = offset;
    for (let ended = false; !ended; at += BLOCK) {
      if (at - offset > fileLimits.headerBytes)
        throw damaged("FITS", `a header has over ${fileLimits.headerBytes} bytes`);
      ended = this.readCards(latin1(stream.slice(at, BLOCK)));
    }
    this.dataOffset = at;
    const rank = this.count("NAXIS");
    if (rank > fileLimits.axes) throw damaged("FITS", `it claims ${rank} axes, above the limit of ${fileLimits.axes}`);
    this.shape = Array.from({ length: rank }, (_, axis) => this.count(`NAXIS${rank - axis}`));
  }

  /** Returns whether the header ends in this block. */
  private readCards(block: string): boolean {
    for (let at = 0; at < BLOCK; at += CARD) {
      const [keyword, value] = [block.slice(at, at + 8).trim(), block.slice(at + 9, at + CARD)];
      if (keyword === "END") return true;
      if (block[at + 8] !== "=" || !KEYWORDS.test(keyword) || this.cards.has(keyword)) continue;
      const quoted = /^\s*'((?:[^']|'')*)'/.exec(value)?.[1].replaceAll("''", "'");
      this.cards.set(keyword, (quoted ?? value.split("/")[0]).trim());
    }
    return false;
  }

  text(keyword: string): string | undefined {
    return this.cards.get(keyword) || undefined;
  }

  /** NaN if it is there but no number. Fortran writes D for a double's exponent. */
  number(keyword: string): number | undefined {
    const text = this.text(keyword);
    return text === undefined ? undefined : Number(text.replace(/d/i, "e"));
  }

  private count(keyword: string, otherwise?: number): number {
    const value = this.number(keyword) ?? otherwise;
    if (value !== undefined && Number.isSafeInteger(value) && value >= 0) return value;
    throw damaged("FITS", `${keyword} is ${quote(this.text(keyword) ?? "")}`);
  }

  get dataBytes(): number {
    const bits = Math.abs(this.number("BITPIX") ?? NaN);
    if (![8, 16, 32, 64].includes(bits)) throw damaged("FITS", `BITPIX is ${quote(this.text("BITPIX") ?? "")}`);
    if (this.shape.length === 0) return 0;
    // Random groups state 0 for their fastest axis.
    const values = sizeOf(this.text("GROUPS") === "T" ? this.shape.slice(0, -1) : this.shape);
    return (bits / 8) * this.count("GCOUNT", 1) * (this.count("PCOUNT", 0) + values);
  }

  get isImage(): boolean {
    return (this.text("XTENSION") ?? "IMAGE") === "IMAGE" && this.shape.length > 0 && !this.shape.includes(0);
  }
}

/** What follows the last unit is ignored, as the standard allows. */
export function listUnits(stream: Stream): Unit[] {
  const units: Unit[] = [];
  for (let at = 0; at === 0 || (!stream.endsAt(at + 7) && hasSignature(stream.slice(at, 8), "XTENSION"));) {
    const unit = new Unit(stream, at);
    // Skipping a gzipped image takes as long as reading it.
    if (unit.isImage) requireWithinLimits(unit.shape);
    requireFewParts(units.push(unit), "extensions");
    at = unit.dataOffset + BLOCK * Math.ceil(unit.dataBytes / BLOCK);
  }
  stream.finish();
  return units;
}
