import * as codec from "../../../codecs/webp-encoder.js";
import { withCodec } from "../../binary/codec.ts";
import { gather } from "../../binary/samples.ts";
import { allocate } from "../../guards/limits.ts";
import type { PictureToWrite } from "../../picture/picture.ts";
import { exifBlock } from "../../tags/exif.ts";
import type { Raster } from "../../write/rasterize.ts";
import { tagsFor, withoutTransfer, withResolution } from "../../write/tags.ts";
import { joinChunks, readChunks } from "./chunks.ts";

function compress({ width, height, channels }: Raster, quality: number | undefined): Promise<Uint8Array> {
  const alpha = channels[3] ?? allocate(Uint8Array, width * height).fill(255);
  const rgba = gather([...channels.slice(0, 3), alpha], allocate(Uint8Array, 4 * width * height));
  // Without loss, `quality` and `method` are only effort. `exact` keeps the colours under transparent pixels.
  const mode = quality === undefined ? { lossless: 1, exact: 1, method: 1, quality: 25 } : { quality };
  return withCodec(codec, "the picture is too large to write as WebP in memory. Write .png or .tif", (instance) =>
    instance.encode(rgba, width, height, { ...codec.defaultOptions, ...mode }),
  );
}

export async function writeWebp(
  given: Raster,
  picture: PictureToWrite,
  notes: string[],
  quality?: number,
): Promise<Uint8Array> {
  const [{ width, height, channels }, grey] = [given, given.channels.length < 3];
  if (grey) notes.push("WebP has no grey, so three equal channels were written.");
  const raster = grey ? { ...given, channels: [channels[0], channels[0], ...channels] } : given;
  const tags = withoutTransfer(tagsFor(picture, raster, notes), raster, notes);
  const { entries, littleEndian } = withResolution(tags.exif, tags.resolution);
  const plain = await compress(raster, quality);
  if (!tags.icc && entries.length === 0) return plain;

  const EXIF = entries.length > 0 ? exifBlock(entries, littleEndian) : undefined;
  const transparent = raster.channels[3]?.some((opacity) => opacity < 255);
  const flags = (tags.icc ? 0x20 : 0) | (transparent ? 0x10 : 0) | (EXIF ? 0x08 : 0);
  const sides = [width - 1, height - 1].flatMap((side) => [side & 255, side >> 8, 0]);
  return joinChunks({ ...readChunks(plain), VP8X: Uint8Array.of(flags, 0, 0, 0, ...sides), ICCP: tags.icc, EXIF });
}
