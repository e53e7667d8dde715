import { ByteReader, hasSignature } from "./bytes.ts";

/** The contents of a file that may be compressed as a whole. Read them in order: going back may start over. */
export interface Stream {
  slice(offset: number, length: number): Uint8Array;
  /** Whether there is no byte at this offset. */
  endsAt(offset: number): boolean;
  /** Verifies the checksum, if there is one. Little may follow what has been read. */
  finish(): void;
}

export const isGzip = (bytes: Uint8Array): boolean => hasSignature(bytes, "\x1f\x8b\x08");

export function plainStream(bytes: Uint8Array, format: string): Stream {
  const file = new ByteReader(bytes, format, true);
  return { slice: (offset, length) => file.slice(offset, length), endsAt: (at) => at >= bytes.length, finish() {} };
}

/** A file's bytes, or those that it holds if it is gzipped. */
export async function streamOf(bytes: Uint8Array, format: string): Promise<Stream> {
  if (!isGzip(bytes)) return plainStream(bytes, format);
  return new (await import("./inflater.ts")).Inflater(bytes, format, "gzip");
}
