import { encode } from "fast-png";
import { packBinaryRows } from "../../binary/samples.ts";
import { allocate } from "../../guards/limits.ts";
import { interleavePage, type Raster } from "../../write/raster.ts";

export function writePng(raster: Raster): Uint8Array {
  const { width, height, type } = raster;
  const channels = raster.channels.length;
  if (type === "bool")
    return encode({ width, height, channels, depth: 1, data: packBinaryRows(raster.channels[0], width) });
  const length = width * height * channels;
  const data = type === "uint16" ? allocate(Uint16Array, length) : allocate(Uint8Array, length);
  return encode({ width, height, channels, depth: type === "uint16" ? 16 : 8, data: interleavePage(raster, 0, data) });
}
