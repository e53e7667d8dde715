import { ByteReader, latin1 } from "../../binary/bytes.ts";
import { crc32 } from "../../binary/crc32.ts";
import { damaged, quote, unsupported } from "../../guards/faults.ts";

export type PngHeader = ReturnType<typeof parseHeader>;

/** The contents of the last chunk of each name, and of every IDAT. */
export interface PngChunks {
  readonly header: PngHeader;
  readonly named: ReadonlyMap<string, Uint8Array>;
  readonly imageData: readonly Uint8Array[];
}

const colourTypes: Record<number, { samples: number; depths: number[] } | undefined> = {
  0: { samples: 1, depths: [1, 2, 4, 8, 16] },
  2: { samples: 3, depths: [8, 16] },
  3: { samples: 1, depths: [1, 2, 4, 8] },
  4: { samples: 2, depths: [8, 16] },
  6: { samples: 4, depths: [8, 16] },
};
const usedChunks = ["IHDR", "PLTE", "IDAT", "tRNS", "acTL", "eXIf", "iCCP", "sRGB", "gAMA", "pHYs"];

function parseHeader(bytes: Uint8Array | undefined) {
  if (bytes?.length !== 13) throw damaged("PNG", "it has no valid IHDR chunk");
  const chunk = new ByteReader(bytes, "PNG", false);
  const [width, height] = [chunk.uint32(0), chunk.uint32(4)];
  const [depth, type, compression, filter, interlace] = bytes.subarray(8);
  const kind = colourTypes[type];
  if (!kind?.depths.includes(depth)) throw damaged("PNG", `colour type ${type} with ${depth} bits does not exist`);
  if (width === 0 || height === 0) throw damaged("PNG", `it is ${width} × ${height} pixels`);
  if (compression || filter || interlace > 1) throw damaged("PNG", "its compression, filter or interlace is unknown");
  const [colour, indexed, interlaced] = [(type & 2) !== 0, type === 3, interlace === 1];
  return { width, height, depth, samples: kind.samples, colour, indexed, interlaced };
}

/** The chunks that bear on the pixels, each checked against its checksum. */
export function readChunks(bytes: Uint8Array): PngChunks {
  const file = new ByteReader(bytes, "PNG", false);
  const named = new Map<string, Uint8Array>();
  const imageData: Uint8Array[] = [];
  for (let at = 8; ; at += 12 + file.uint32(at)) {
    const chunk = file.slice(at + 4, 4 + file.uint32(at));
    const name = latin1(chunk.subarray(0, 4));
    if (name === "IEND") break;
    if (name === "CgBI") throw unsupported("Apple's CgBI variant of PNG", "Export it from Preview as a standard PNG");
    const [used, critical] = [usedChunks.includes(name), (chunk[0] & 32) === 0];
    if (crc32(chunk) !== file.uint32(at + 4 + chunk.length)) {
      throw damaged("PNG", `the checksum of its ${quote(name)} chunk is wrong`);
    }
    if (critical && !used) throw damaged("PNG", `its critical chunk ${quote(name)} is unknown`);
    if (name === "IDAT") imageData.push(chunk.subarray(4));
    else if (used) named.set(name, chunk.subarray(4));
  }
  return { header: parseHeader(named.get("IHDR")), named, imageData };
}
