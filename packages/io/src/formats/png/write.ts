import { concatenate, latin1Bytes } from "../../binary/bytes.ts";
import { crc32 } from "../../binary/crc32.ts";
import { gather, packBinaryRows, swapped } from "../../binary/samples.ts";
import { deflate } from "../../binary/zlib.ts";
import { allocate } from "../../guards/limits.ts";
import type { PictureToWrite } from "../../picture/picture.ts";
import { exifBlock } from "../../tags/exif.ts";
import type { Raster } from "../../write/rasterize.ts";
import { type Tags, tagsFor } from "../../write/tags.ts";

const words = (...values: number[]): Uint8Array => swapped(new Uint8Array(Uint32Array.from(values).buffer), 4);

function chunk(name: string, ...parts: Uint8Array[]): Uint8Array[] {
  const body = concatenate([latin1Bytes(name), ...parts]);
  return [words(body.length - 4), body, words(crc32(body))];
}

function pixelBytes({ width, channels, type }: Raster): Uint8Array {
  if (type === "bool") return packBinaryRows(channels[0], width);
  const length = channels.length * channels[0].length;
  if (type === "uint8") return gather(channels, allocate(Uint8Array, length));
  return swapped(new Uint8Array(gather(channels, allocate(Uint16Array, length)).buffer), 2);
}

/** Every `step`-th row, deflated: as runs of its differences from the row above (filter 2), or as it is. */
function compress(pixels: Uint8Array, height: number, differences: boolean, step = 1): Uint8Array {
  const rowBytes = pixels.length / height;
  const lines = allocate(Uint8Array, Math.ceil(height / step) * (1 + rowBytes));
  for (let y = 0, at = 0; y < height; y += step) {
    lines[at++] = differences ? 2 : 0;
    const [start, end, above] = [y * rowBytes, (y + 1) * rowBytes, differences && y > 0];
    for (let i = start; i < end; i++) lines[at++] = above ? pixels[i] - pixels[i - rowBytes] : pixels[i];
  }
  return deflate(lines, differences);
}

/** gAMA holds the power of encoding times 10⁵, and stands beside sRGB for older readers. Densities are per metre. */
function tagChunks({ icc, transfer, resolution, exif }: Tags): Uint8Array[] {
  const densities = resolution?.toReversed().map((density) => Math.round(density / 0.0254));
  return [
    ...(icc ? chunk("iCCP", latin1Bytes("ICC profile\0\0"), deflate(icc, false)) : []),
    ...(transfer === "srgb" ? chunk("sRGB", Uint8Array.of(0)) : []),
    ...(transfer ? chunk("gAMA", words(Math.round(1e5 / (transfer === "srgb" ? 2.2 : transfer)))) : []),
    ...(densities ? chunk("pHYs", words(...densities), Uint8Array.of(1)) : []),
    ...(exif.entries.length > 0 ? chunk("eXIf", exifBlock(exif.entries, exif.littleEndian)) : []),
  ];
}

export function writePng(raster: Raster, picture: PictureToWrite, notes: string[]): Uint8Array {
  const tags = tagChunks(tagsFor(picture, raster, notes));
  const { width, height, channels, type } = raster;
  const pixels = pixelBytes(raster);
  // Differences pack a photograph smaller and three times as fast, but a pattern or a page of text far larger.
  const sample = (differences: boolean): number => compress(pixels, height, differences, Math.ceil(height / 64)).length;
  const data = compress(pixels, height, sample(true) < 1.1 * sample(false));
  const [depth, colourType] = [type === "bool" ? 1 : type === "uint8" ? 8 : 16, [0, 4, 2, 6][channels.length - 1]];
  const header = chunk("IHDR", words(width, height), Uint8Array.of(depth, colourType, 0, 0, 0));
  return concatenate([latin1Bytes("\x89PNG\r\n\x1a\n"), ...header, ...tags, ...chunk("IDAT", data), ...chunk("IEND")]);
}
