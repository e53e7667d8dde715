import * as codec from "../../../codecs/webp-decoder.js";
import { ByteReader } from "../../binary/bytes.ts";
import { withCodec } from "../../binary/codec.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { requireWithinLimits } from "../../guards/limits.ts";
import type { Picture } from "../../picture/picture.ts";
import { allocatePlanes } from "../../picture/planes.ts";
import { withExif } from "../../tags/metadata.ts";
import { type Chunks, joinChunks, readChunks } from "./chunks.ts";

/** From the header of the lossless or the lossy stream, in each of which a side has 14 bits. */
function frameOf({ VP8L: lossless, "VP8 ": lossy, ALPH }: Chunks) {
  if (!lossless === !lossy) throw damaged("WebP", lossy ? "it holds two pictures" : "it holds no picture");
  const stream = new ByteReader((lossless ?? lossy)!, "WebP", true);
  if (lossless) {
    const bits = stream.uint32(1);
    return { width: (bits & 0x3fff) + 1, height: ((bits >> 14) & 0x3fff) + 1, hasAlpha: (bits & (1 << 28)) !== 0 };
  }
  return { width: stream.uint16(6) & 0x3fff, height: stream.uint16(8) & 0x3fff, hasAlpha: ALPH !== undefined };
}

export async function readWebp(bytes: Uint8Array): Promise<Picture> {
  const chunks = readChunks(bytes);
  if (chunks.ANIM) throw unsupported("animated WebP", "Export one frame as PNG, or all as a TIFF stack");
  const { width, height, hasAlpha } = frameOf(chunks);
  requireWithinLimits([height, width], hasAlpha ? 4 : 3);
  const failure =
    "this WebP file is damaged, or too large to decode in memory. If a viewer shows it, save it from there as PNG";
  const rgba = await withCodec(codec, failure, (instance) => {
    // The codec sees only the chunks whose claims have been checked.
    const data = instance.decode(joinChunks(chunks))?.data;
    return data?.length === 4 * width * height ? data : undefined;
  });
  const { channels, ...planes } = allocatePlanes([height, width], true, hasAlpha);
  channels.forEach((plane, channel) => {
    for (let i = 0; i < plane.length; i++) plane[i] = rgba[4 * i + channel];
  });
  const picture: Picture = { ...planes, sampleType: "uint8", range: [0, 255], format: "webp", notes: [] };
  return withExif(chunks.VP8L ? picture : { ...picture, lossy: true }, {
    icc: chunks.ICCP?.slice(),
    exif: chunks.EXIF,
  });
}
