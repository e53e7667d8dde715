import { InputError } from "@csalsa/core";
import { Z_NO_FLUSH, Z_STREAM_END, zlibInflate, zlibInflateInit2, zlibInflateReset, ZStream } from "pako";
import { damaged } from "../guards/faults.ts";
import { allocate, fileLimits } from "../guards/limits.ts";
import { isGzip, type Stream } from "./stream.ts";
import { deflateRatio } from "./zlib.ts";

const WINDOW_BITS = { gzip: 31, raw: -15 };
const BUFFER_BYTES = 2 ** 16;

/** Inflates no further than it is asked to, and keeps nothing of what is skipped. That defuses a bomb. */
export class Inflater implements Stream {
  private zlib!: ZStream;
  private ended!: boolean;
  /** The bytes that were inflated last, and the offset behind them. */
  private recent!: Uint8Array;
  private end!: number;
  private readonly buffer = new Uint8Array(BUFFER_BYTES);

  constructor(
    private readonly compressed: Uint8Array,
    private readonly format: string,
    private readonly wrapping: keyof typeof WINDOW_BITS,
  ) {
    this.rewind();
  }

  slice(offset: number, length: number): Uint8Array {
    const { compressed, format } = this;
    if (!(offset >= 0 && length >= 0 && offset + length <= deflateRatio * compressed.length)) {
      throw damaged(format, `${compressed.length} compressed bytes cannot hold the ${offset + length} that it claims`);
    }
    const bytes = allocate(Uint8Array, length);
    for (let at = offset; at < offset + length; at = this.end) {
      if (this.endsAt(at))
        throw damaged(format, `its compressed data ends after ${this.end} of ${offset + length} bytes`);
      const first = at - (this.end - this.recent.length);
      bytes.set(this.recent.subarray(first, first + offset + length - at), at - offset);
    }
    return bytes;
  }

  endsAt(offset: number): boolean {
    if (offset > Float64Array.BYTES_PER_ELEMENT * (fileLimits.values + fileLimits.headerBytes)) {
      throw new InputError(`the file claims to unpack to more than ${offset} bytes, above the limit. Unpack it first`);
    }
    if (offset < this.end - this.recent.length) this.rewind();
    while (offset >= this.end && !this.ended) this.advance();
    return offset >= this.end;
  }

  finish(): void {
    if (this.endsAt(this.end + fileLimits.headerBytes)) return;
    throw damaged(this.format, "its compressed data holds far more than its header states");
  }

  private rewind(): void {
    this.zlib = new ZStream();
    zlibInflateInit2(this.zlib, WINDOW_BITS[this.wrapping]);
    Object.assign(this.zlib, { input: this.compressed, avail_in: this.compressed.length });
    [this.recent, this.end, this.ended] = [this.buffer.subarray(0, 0), 0, false];
  }

  private advance(): void {
    const { zlib, buffer, format } = this;
    Object.assign(zlib, { output: buffer, next_out: 0, avail_out: buffer.length });
    const complete = zlibInflate(zlib, Z_NO_FLUSH) === Z_STREAM_END;
    if (zlib.msg) throw damaged(format, `its compressed data is invalid (${zlib.msg})`);
    if (!complete && zlib.next_out === 0) throw damaged(format, `its compressed data stops after ${this.end} bytes`);
    this.recent = buffer.subarray(0, zlib.next_out);
    this.end += zlib.next_out;
    // A gzip file may be several in a row, as bgzip writes it.
    this.ended = complete && !(this.wrapping === "gzip" && isGzip(this.compressed.subarray(zlib.next_in)));
    if (complete && !this.ended) zlibInflateReset(zlib);
  }
}

/** The first bytes that a gzipped file holds, enough for any signature. */
export function startOfGzip(bytes: Uint8Array, length: number): Uint8Array {
  const stream = new Inflater(bytes, "gzip", "gzip");
  return stream.endsAt(length - 1) ? new Uint8Array() : stream.slice(0, length);
}
