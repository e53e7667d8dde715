import { expandPackBits } from "../../binary/pack-bits.ts";
import { deflateRatio, inflate } from "../../binary/zlib.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { allocate } from "../../guards/limits.ts";

export const saveAgain = "Save it again as an uncompressed, LZW or deflate TIFF, for instance from Fiji or GIMP";

export interface Codec {
  /** The most bytes that one stored byte can yield. */
  readonly ratio: number;
  /** A new array of `needed` bytes. The stream may hold up to `padded`, as a last strip written at full height does. */
  expand(stored: Uint8Array, needed: number, padded: number): Uint8Array;
}

const [clearCode, endCode, firstFreeCode, codeCount] = [256, 257, 258, 4096];

/** Each string of the table has already been written, so the table only needs to know where. */
function expandLzw(stored: Uint8Array, needed: number): Uint8Array {
  if (stored[0] === 0 && stored[1] & 1) throw unsupported("TIFF's obsolete LZW variant, from before 1992", saveAgain);
  const out = allocate(Uint8Array, needed);
  const entries = Math.min(codeCount, firstFreeCode + stored.length);
  const [starts, lengths] = [new Float64Array(entries), new Uint16Array(entries)];
  let [read, written, buffer, buffered, free, width] = [0, 0, 0, 0, firstFreeCode, 9];
  while (written < needed) {
    for (; buffered < width && read < stored.length; buffered += 8) buffer = (buffer << 8) | stored[read++];
    if (buffered < width) break;
    buffered -= width;
    const code = (buffer >> buffered) & ((1 << width) - 1);
    if (code === endCode) break;
    if (code === clearCode) {
      [free, width] = [firstFreeCode, 9];
      continue;
    }
    if (code >= free) throw damaged("TIFF", "its LZW data uses a code that was never defined");
    const length = code < clearCode ? 1 : Math.min(lengths[code], needed - written);
    if (code < clearCode) out[written] = code;
    else for (let i = 0, from = starts[code]; i < length; i++) out[written + i] = out[from + i];
    // The next entry is this string and the byte after it.
    if (free < codeCount) {
      starts[free] = written;
      lengths[free++] = length + 1;
      if (free === 1 << width && width < 12) width++;
    }
    written += length;
  }
  if (written < needed) throw damaged("TIFF", `its LZW data ends after ${written} of ${needed} bytes`);
  return out;
}

const deflate: Codec = {
  ratio: deflateRatio,
  expand: (stored, needed, padded) => inflate(stored, { format: "TIFF", length: padded }, needed),
};

const codecs: Record<number, Codec | undefined> = {
  1: { ratio: 1, expand: (stored, needed) => stored.slice(0, needed) },
  5: { ratio: codeCount, expand: expandLzw },
  8: deflate,
  32773: { ratio: 64, expand: (stored, needed) => expandPackBits(stored, needed, "TIFF") },
  32946: deflate,
};

const otherCompressions: Record<number, string | undefined> = {
  2: "CCITT fax (modified Huffman)",
  3: "CCITT Group 3 fax",
  4: "CCITT Group 4 fax",
  6: "old-style JPEG",
  7: "JPEG",
  33003: "JPEG 2000",
  33005: "JPEG 2000",
  34676: "SGI LogLuv",
  34712: "JPEG 2000",
  34887: "LERC",
  34925: "LZMA",
  50000: "Zstandard",
  50001: "WebP",
  50002: "JPEG XL",
};

export function codecOf(compression: number): Codec {
  const codec = codecs[compression];
  if (codec) return codec;
  throw unsupported(`TIFF with ${otherCompressions[compression] ?? `type ${compression}`} compression`, saveAgain);
}
