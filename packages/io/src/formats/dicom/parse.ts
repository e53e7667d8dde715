// Not a library: dicom-parser inflates without bound, and its bundle requires Node's zlib.
import { InputError } from "@csalsa/core";
import { hasSignature, latin1, viewOf } from "../../binary/bytes.ts";
import { plainStream, type Stream } from "../../binary/stream.ts";
import { damaged } from "../../guards/faults.ts";
import { fileLimits, requireFewParts } from "../../guards/limits.ts";
import { Attributes, Tag } from "./attributes.ts";
import { PREAMBLE_BYTES } from "./index.ts";

const [ITEM, ITEM_END, SEQUENCE_END] = [0xfffe_e000, 0xfffe_e00d, 0xfffe_e0dd];
const UNDEFINED_LENGTH = 0xffff_ffff;
export const Pixels = { float32: 0x7fe0_0008, float64: 0x7fe0_0009, integers: 0x7fe0_0010 };
const PER_FRAME = 0x5200_9230;
/**
 * Sequences whose item adds to the attributes around it: the groups that all frames share, and within a group the
 * frame's content, position, orientation, measures and rescaling; and the modality's lookup table.
 */
const MERGED = [0x5200_9229, 0x0020_9111, 0x0020_9113, 0x0020_9116, 0x0028_9110, 0x0028_9145, 0x0028_3000];
const WANTED = new Set<number>(Object.values(Tag));
const TABLES: number[] = [Tag.red, Tag.green, Tag.blue, Tag.lookupTable, Tag.frameOffsets, Tag.frameTimes];
/** Of any other value, which is read again for each frame. Six decimal numbers take at most 101. */
const VALUE_BYTES = 1024;
/** The types whose length has four bytes. */
const LONG_TYPES = /^(O[BDFLVW]|S[QV]|U[CNRTV])$/;
/** Of the values that we keep. A palette has 384 KiB, and a frame's own values about 200 bytes. */
const KEPT_BYTES = 2 ** 26;
const [BIG_ENDIAN, DEFLATED] = ["1.2.840.10008.1.2.2", "1.2.840.10008.1.2.1.99"];

interface Encoding {
  readonly explicit: boolean;
  readonly littleEndian: boolean;
}

export interface Element {
  readonly tag: number;
  /** Empty where the encoding is implicit. */
  readonly type: string;
  /** Of its value. */
  readonly offset: number;
  readonly length: number | undefined;
}

export interface Dataset {
  readonly attributes: Attributes;
  /** Of an enhanced file. */
  readonly perFrame: readonly Attributes[];
  readonly syntax: string;
  readonly stream: Stream;
  /** With `fragments` if they are compressed, of which the first is the table of offsets. */
  readonly pixels?: Element & { readonly fragments?: readonly Element[] };
}

class Parser {
  readonly perFrame: Attributes[] = [];
  private elements = 0;
  private kept = 0;

  constructor(
    private readonly stream: Stream,
    public at: number,
  ) {}

  next({ explicit, littleEndian }: Encoding): Element {
    if (++this.elements > fileLimits.dicomElements) {
      throw new InputError(`the file has more than ${fileLimits.dicomElements} elements, which is the limit. Split it`);
    }
    const head = this.stream.slice(this.at, 8);
    const view = viewOf(head);
    const tag = 0x10000 * view.getUint16(0, littleEndian) + view.getUint16(2, littleEndian);
    const type = explicit && tag < ITEM ? latin1(head.subarray(4, 6)) : "";
    const long = LONG_TYPES.test(type);
    const length = long
      ? viewOf(this.stream.slice(this.at + 8, 4)).getUint32(0, littleEndian)
      : type
        ? view.getUint16(6, littleEndian)
        : view.getUint32(4, littleEndian);
    this.at += long ? 12 : 8;
    return { tag, type, offset: this.at, length: length === UNDEFINED_LENGTH ? undefined : length };
  }

  /** Goes past an element's value, and keeps in `into` what is wanted of it. */
  take(element: Element, encoding: Encoding, into: Attributes | undefined, depth = 0): void {
    const { tag, type, offset, length } = element;
    const opened = tag === PER_FRAME || MERGED.includes(tag) ? into : undefined;
    if (opened || length === undefined) {
      // A sequence that passed through a program which did not know it is always encoded so.
      const inner = type === "UN" ? { explicit: false, littleEndian: true } : encoding;
      return this.takeSequence(element, inner, opened, depth + 1);
    }
    if (into && WANTED.has(tag)) {
      this.kept += length;
      if (length > (TABLES.includes(tag) ? fileLimits.headerBytes : VALUE_BYTES) || this.kept > KEPT_BYTES)
        throw damaged("DICOM", "its attributes are too long");
      into.values.set(tag, this.stream.slice(offset, length));
    }
    this.at = offset + length;
  }

  /** Each element within this one, up to its length or to the one that closes it. */
  *within({ offset, length = Infinity }: Element, encoding: Encoding, closing: number): Generator<Element> {
    while (this.at < offset + length) {
      const element = this.next(encoding);
      if (element.tag === closing) return;
      if (closing === SEQUENCE_END && element.tag !== ITEM) throw damaged("DICOM", "a sequence holds other than items");
      yield element;
    }
  }

  private takeSequence(sequence: Element, encoding: Encoding, into: Attributes | undefined, depth: number): void {
    if (depth > fileLimits.dicomDepth)
      throw damaged("DICOM", `its sequences nest more than ${fileLimits.dicomDepth} deep`);
    for (const item of this.within(sequence, encoding, SEQUENCE_END)) {
      const own = into && sequence.tag === PER_FRAME ? new Attributes(into.littleEndian, into) : into;
      if (own && own !== into) requireFewParts(this.perFrame.push(own), "frames");
      if (!own && item.length !== undefined) this.at += item.length;
      else for (const element of this.within(item, encoding, ITEM_END)) this.take(element, encoding, own, depth);
    }
  }

  fragmentsOf(pixels: Element, encoding: Encoding): Element[] {
    const fragments = [];
    for (const item of this.within(pixels, encoding, SEQUENCE_END)) {
      if (item.length === undefined) throw damaged("DICOM", "a fragment of its pixels has no length");
      fragments.push(item);
      this.at += item.length;
      // Some programs leave out the closing element.
      if (this.stream.endsAt(this.at)) break;
    }
    return fragments;
  }
}

/** The first element shows the encoding, which some files state wrongly and old ones not at all. */
function encodingAt(stream: Stream, at: number, syntax: string): Encoding {
  const head = stream.slice(at, 6);
  const explicit = /^[A-Z]{2}$/.test(latin1(head.subarray(4)));
  return { explicit, littleEndian: syntax ? syntax !== BIG_ENDIAN : !(explicit && head[0] === 0 && head[1] > 0) };
}

/** Reads as far as the pixels, which are located but not touched. */
export async function parseDicom(bytes: Uint8Array): Promise<Dataset> {
  let stream = plainStream(bytes, "DICOM");
  let parser = new Parser(stream, hasSignature(bytes, "DICM", PREAMBLE_BYTES) ? PREAMBLE_BYTES + 4 : 0);
  const meta = new Attributes(true);
  while (hasSignature(bytes, "\x02\0", parser.at)) {
    const encoding = encodingAt(stream, parser.at, "");
    parser.take(parser.next(encoding), encoding, meta);
  }
  const syntax = meta.text(Tag.transferSyntax);
  if (syntax === DEFLATED) {
    stream = new (await import("../../binary/inflater.ts")).Inflater(bytes.subarray(parser.at), "DICOM", "raw");
    parser = new Parser(stream, 0);
  }
  const encoding = encodingAt(stream, parser.at, syntax);
  const attributes = new Attributes(encoding.littleEndian);
  const dataset = { attributes, perFrame: parser.perFrame, syntax, stream };
  while (!stream.endsAt(parser.at)) {
    const element = parser.next(encoding);
    if (Object.values(Pixels).includes(element.tag)) {
      if (element.length === undefined && syntax === DEFLATED) throw damaged("DICOM", "its pixels have no length");
      const fragments = element.length === undefined ? parser.fragmentsOf(element, encoding) : undefined;
      return { ...dataset, pixels: { ...element, fragments } };
    }
    parser.take(element, encoding, attributes);
  }
  if (stream.endsAt(parser.at - 1)) throw damaged("DICOM", "it ends within an element");
  return dataset;
}
