import { deflate as zlibDeflate, gzip as zlibGzip, Z_FINISH, Z_RLE, Z_STREAM_END } from "pako";
import { zlibInflate, zlibInflateInit2, ZStream } from "pako";
import { damaged } from "../guards/faults.ts";
import { allocate } from "../guards/limits.ts";
import { asBytes } from "./bytes.ts";

/** Node's own zlib is three to five times as fast as pako, its port. Asked for in this way, no bundler looks for it. */
const nativeZlib = () => globalThis.process?.getBuiltinModule?.("node:zlib");

/** With `runsOnly` nothing is searched for but repeats of one byte. */
export function deflate(bytes: Uint8Array, runsOnly: boolean): Uint8Array {
  return (nativeZlib()?.deflateSync ?? zlibDeflate)(bytes, runsOnly ? { strategy: Z_RLE } : { level: 4 });
}

export function gzip(bytes: Uint8Array): Uint8Array {
  return asBytes("gzip", (nativeZlib()?.gzipSync ?? zlibGzip)(bytes, { level: 4 }));
}

/** No deflate stream expands by more: two bits yield at most 258 bytes. */
export const deflateRatio = 1032;

export interface InflateOptions {
  /** The file format, for messages. */
  readonly format: string;
  /** Inflating stops after so many bytes, which is what defuses a decompression bomb. */
  readonly length: number;
  /** Whether the stream lacks zlib's header and checksum, as in ZIP. */
  readonly raw?: boolean;
}

/** The first bytes of a stream, and whether they are all of it. */
export function inflateStart(compressed: Uint8Array, { format, length, raw }: InflateOptions): [Uint8Array, boolean] {
  const stream = new ZStream();
  zlibInflateInit2(stream, raw ? -15 : 15);
  stream.input = compressed;
  stream.avail_in = compressed.length;
  stream.output = allocate(Uint8Array, Math.min(length, deflateRatio * compressed.length));
  stream.avail_out = stream.output.length;
  const complete = zlibInflate(stream, Z_FINISH) === Z_STREAM_END;
  if (stream.msg) throw damaged(format, `its compressed data is invalid (${stream.msg})`);
  return [stream.output.subarray(0, stream.next_out), complete];
}

/** Undefined if there is no native zlib, or at any fault, which pako can then name. */
function inflateNatively(compressed: Uint8Array, { length, raw }: InflateOptions): Uint8Array | undefined {
  const inflateSync = nativeZlib()?.[raw ? "inflateRawSync" : "inflateSync"];
  try {
    // With one chunk that has room for all, nothing is copied.
    const chunkSize = Math.min(length, deflateRatio * compressed.length) + 64;
    return inflateSync && asBytes("inflate", inflateSync(compressed, { maxOutputLength: length, chunkSize }));
  } catch {
    return undefined;
  }
}

/** A whole stream, which must hold between `least` and `length` bytes. */
export function inflate(compressed: Uint8Array, options: InflateOptions, least = options.length): Uint8Array {
  const { format, length } = options;
  if (least > deflateRatio * compressed.length) {
    throw damaged(format, `${compressed.length} compressed bytes cannot hold the ${least} that its header claims`);
  }
  const whole = inflateNatively(compressed, options);
  if (whole && whole.length >= least) return whole;
  const [bytes, complete] = inflateStart(compressed, options);
  if (bytes.length < least) throw damaged(format, `its compressed data ends after ${bytes.length} of ${least} bytes`);
  if (!complete)
    throw damaged(format, `its compressed data does not end after the ${length} bytes that it should hold`);
  return bytes;
}
