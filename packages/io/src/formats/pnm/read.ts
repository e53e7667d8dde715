import { ByteReader, hasSignature, latin1 } from "../../binary/bytes.ts";
import { readSamples, scatter } from "../../binary/samples.ts";
import { damaged, quote } from "../../guards/faults.ts";
import { allocate, requireWithinLimits } from "../../guards/limits.ts";
import type { Picture } from "../../picture/picture.ts";
import { allocatePlanes } from "../../picture/planes.ts";

/** 26 is the mark with which DOS ends a text. */
const isSpace = (byte: number): boolean => byte === 32 || (byte >= 9 && byte <= 13) || byte === 26;
const hash = 35;

/** The words of a header or of plain samples, between white space and comments. */
class Words {
  constructor(
    readonly bytes: Uint8Array,
    readonly format: string,
    public at: number,
  ) {}

  skipComment(): void {
    const { bytes } = this;
    if (bytes[this.at] !== hash) return;
    while (this.at < bytes.length && bytes[this.at] !== 10 && bytes[this.at] !== 13) this.at++;
  }

  /** Moves to the next word, if there is one. */
  more(): boolean {
    for (this.skipComment(); isSpace(this.bytes[this.at]); this.skipComment()) this.at++;
    return this.at < this.bytes.length;
  }

  number(what: string): number {
    if (!this.more()) throw damaged(this.format, `it ends where ${what} should be`);
    const { bytes, at: start } = this;
    let value = 0;
    for (; this.at < bytes.length && !isSpace(bytes[this.at]) && bytes[this.at] !== hash; this.at++) {
      const digit = bytes[this.at] - 48;
      value = digit >= 0 && digit <= 9 ? 10 * value + digit : NaN;
    }
    if (value >= 0) return value;
    const word = quote(latin1(bytes.subarray(start, Math.min(this.at, start + 50))));
    throw damaged(this.format, `${what} must be a whole number, but is ${word}`);
  }
}

/** Whether the rest of the file is further pictures. Anything else means that the header's size is wrong. */
function hasMorePictures(words: Words): boolean {
  if (!words.more()) return false;
  if (/^P[1-6][\s#]/.test(latin1(words.bytes.subarray(words.at, words.at + 3)))) return true;
  throw damaged(words.format, "it holds more samples than its header states");
}

function plainSamples(words: Words, count: number): Uint32Array {
  if (2 * count > words.bytes.length) {
    throw damaged(words.format, `${words.bytes.length} bytes cannot hold the ${count} samples that it claims`);
  }
  return allocate(Uint32Array, count).map(() => Math.min(words.number("a sample"), 2 ** 32 - 1));
}

/** One byte of white space precedes them, and no more: the next may be a sample that looks like it. */
function binarySamples(words: Words, count: number, wide: boolean): ArrayLike<number> {
  const { bytes, format } = words;
  const length = count * (wide ? 2 : 1);
  words.skipComment();
  // A header from Windows ends each of its lines with two bytes.
  const windows = hasSignature(bytes, "\r\n", words.at) && hasSignature(bytes, "\r\n", 2);
  const start = words.at + (windows && words.at + 2 + length <= bytes.length ? 2 : 1);
  words.at = start + length;
  return readSamples(new ByteReader(bytes, format, false).slice(start, length), wide ? "uint16" : "uint8", false);
}

/** PGM and PPM, plain (P2, P3) or binary (P5, P6). */
export function readPnm(bytes: Uint8Array): Picture {
  const start = bytes.indexOf(80) + 2;
  const kind = bytes[start - 1] - 48;
  const [colour, channelCount] = [kind % 3 === 0, kind % 3 === 0 ? 3 : 1];
  const words = new Words(bytes, colour ? "PPM" : "PGM", start);
  const [width, height, peak] = ["the width", "the height", "the greatest value"].map((what) => words.number(what));
  if (width === 0 || height === 0) throw damaged(words.format, `it is ${width} × ${height} pixels`);
  if (peak < 1 || peak > 65535) throw damaged(words.format, `its greatest value is ${peak}, outside 1…65535`);
  requireWithinLimits([height, width], channelCount);
  const count = width * height * channelCount;
  const samples = kind < 5 ? plainSamples(words, count) : binarySamples(words, count, peak > 255);
  const notes = hasMorePictures(words) ? ["The file holds several pictures; only the first was read."] : [];
  const { channels, ...planes } = allocatePlanes([height, width], colour, false);
  scatter(samples, channels, 0, width * height);
  const excess = planes.tensor.data.find((value) => value > peak);
  if (excess) throw damaged(words.format, `a sample is ${excess}, above the ${peak} that its header allows`);
  return { ...planes, sampleType: peak > 255 ? "uint16" : "uint8", range: [0, peak], format: "pnm", notes };
}
