// Not a library: fast-bmp ignores palettes, and reads neither top-down rows, runs, nor 4 and 16 bits.
import { ByteReader } from "../../binary/bytes.ts";
import { damaged } from "../../guards/faults.ts";
import { requireWithinLimits } from "../../guards/limits.ts";
import type { Picture } from "../../picture/picture.ts";
import { allocatePlanes, applyPalette } from "../../picture/planes.ts";
import { withMetadata } from "../../tags/metadata.ts";
import { type BmpHeader, descriptionOf, readHeader } from "./header.ts";
import { expandRuns } from "./runs.ts";

/** The stored number of a pixel, by its stored row. */
function pixelsOf(file: ByteReader, header: BmpHeader): (row: number, x: number) => number {
  const { width, height, bits } = header;
  const start = file.uint32(10);
  if (header.runs) {
    const indices = expandRuns(new ByteReader(file.bytes.subarray(start), "BMP", true), header);
    return (row, x) => indices[row * width + x];
  }
  const stride = 4 * Math.ceil((width * bits) / 32);
  const data = file.slice(start, stride * (height - 1) + Math.ceil((width * bits) / 8));
  if (bits <= 8) {
    const perByte = 8 / bits;
    return (row, x) => (data[row * stride + Math.floor(x / perByte)] >> (8 - bits * (1 + (x % perByte)))) % 2 ** bits;
  }
  const bytes = bits / 8;
  return (row, x) => {
    let value = 0;
    for (let i = 0; i < bytes; i++) value |= data[row * stride + x * bytes + i] << (8 * i);
    return value;
  };
}

export function readBmp(bytes: Uint8Array): Picture {
  const file = new ByteReader(bytes, "BMP", true);
  const header = readHeader(file);
  const { width, height, topDown, palette, masks } = header;
  const colour = !palette || palette[0].some((red, i) => red !== palette[1][i] || red !== palette[2][i]);
  requireWithinLimits([height, width], Math.max(colour ? 3 : 1, masks.length));
  const pixel = pixelsOf(file, header);
  const { channels, ...planes } = allocatePlanes([height, width], colour, masks.length === 4);

  const fields = (palette ? [255] : masks).map((mask) => {
    const shift = 31 - Math.clz32(mask & -mask);
    return { mask, shift, greatest: mask >>> shift };
  });
  const peak = fields.some(({ greatest }) => greatest > 255) ? 65535 : 255;
  fields.forEach(({ mask, shift, greatest }, channel) => {
    const [plane, factor] = [channels[channel], peak / greatest];
    for (let y = 0, i = 0; y < height; y++) {
      const row = topDown ? y : height - 1 - y;
      for (let x = 0; x < width; x++) plane[i++] = Math.round(((pixel(row, x) & mask) >>> shift) * factor);
    }
  });
  if (palette && !applyPalette(channels, palette.slice(0, channels.length))) {
    throw damaged("BMP", "a pixel names a colour that is not in the palette");
  }
  const notes = fields.some(({ greatest }) => greatest !== peak) ? [`The samples were stretched over 0…${peak}.`] : [];
  const sampleType = peak === 255 ? "uint8" : "uint16";
  return withMetadata({ ...planes, sampleType, range: [0, peak], format: "bmp", notes }, ...descriptionOf(file));
}
