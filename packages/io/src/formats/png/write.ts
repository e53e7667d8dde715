import { encode } from "fast-png";
import { gather, packBinaryRows } from "../../binary/samples.ts";
import { allocate } from "../../guards/limits.ts";
import type { Raster } from "../../write/rasterize.ts";

export function writePng(raster: Raster): Uint8Array {
  const { width, height, type } = raster;
  const channels = raster.channels.length;
  if (type === "bool")
    return encode({ width, height, channels, depth: 1, data: packBinaryRows(raster.channels[0], width) });
  const length = width * height * channels;
  const data = type === "uint16" ? allocate(Uint16Array, length) : allocate(Uint8Array, length);
  return encode({ width, height, channels, depth: type === "uint16" ? 16 : 8, data: gather(raster.channels, data) });
}
