import { ByteReader, concatenate, latin1, latin1Bytes } from "../../binary/bytes.ts";
import { unsigned } from "../../tags/entries.ts";

/** In the order in which a file must hold them. */
const chunkNames = ["VP8X", "ICCP", "ANIM", "ALPH", "VP8 ", "VP8L", "EXIF"] as const;

export type Chunks = Partial<Record<(typeof chunkNames)[number], Uint8Array>>;

/** The first chunk of each name that we know. */
export function readChunks(bytes: Uint8Array): Chunks {
  const whole = new ByteReader(bytes, "WebP", true);
  const file = new ByteReader(whole.slice(0, 8 + whole.uint32(4)), "WebP", true);
  const chunks: Chunks = {};
  for (let at = 12; at < file.bytes.length;) {
    const [name, body] = [latin1(file.slice(at, 4)), file.slice(at + 8, file.uint32(at + 4))];
    const known = chunkNames.find((each) => each === name);
    if (known) chunks[known] ??= body;
    at += 8 + body.length + (body.length % 2);
  }
  return chunks;
}

export function joinChunks(chunks: Chunks): Uint8Array {
  const parts = chunkNames.flatMap((name) => {
    const body = chunks[name];
    return body ? [latin1Bytes(name), unsigned(4, [body.length]), body, new Uint8Array(body.length % 2)] : [];
  });
  const length = parts.reduce((sum, part) => sum + part.length, 4);
  return concatenate([latin1Bytes("RIFF"), unsigned(4, [length]), latin1Bytes("WEBP"), ...parts]);
}
