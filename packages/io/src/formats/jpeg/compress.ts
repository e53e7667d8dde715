import * as codec from "../../../codecs/jpeg-encoder.js";
import { viewOf } from "../../binary/bytes.ts";
import { withCodec } from "../../binary/codec.ts";
import { gather } from "../../binary/samples.ts";
import type { Raster } from "../../write/rasterize.ts";

/** Repeats the last row and column up to one whole block, as the codec itself would. */
function atLeastOneBlock(raster: Raster): Raster {
  const [width, height] = [Math.max(raster.width, 8), Math.max(raster.height, 8)];
  if (width === raster.width && height === raster.height) return raster;
  const source = (i: number): number =>
    Math.min(Math.floor(i / width), raster.height - 1) * raster.width + Math.min(i % width, raster.width - 1);
  const channels = raster.channels.map((plane) => new Uint8Array(width * height).map((_, i) => plane[source(i)]));
  return { ...raster, width, height, channels };
}

/**
 * The codec's wrapper crashes if the file is longer than the samples, as it is for noise or a small picture. It uses
 * the depth only to size both buffers, so we claim one that leaves room for libjpeg-turbo's bound: two bytes a sample
 * of whole blocks, and 2048. The most that can be claimed, 31 bytes, is still twice what a single block can need.
 */
function claimedBits({ width, height, channels }: Raster): number {
  const bound = 2 * 64 * Math.ceil(width / 8) * Math.ceil(height / 8) * channels.length + 2048;
  return 8 * Math.min(31, Math.ceil(bound / (width * height * channels.length)));
}

/**
 * A JPEG file from its tables on. It is baseline, with the colours at full resolution: subsampling would blur what a
 * restoration has sharpened.
 */
export async function compress(raster: Raster, quality: number): Promise<Uint8Array> {
  const padded = atLeastOneBlock(raster);
  const { width, height, channels } = padded;
  const failure = "the picture is too large to write as JPEG in memory. Write .png or .tif";
  const file = await withCodec(codec, failure, ({ JPEGEncoder }) => {
    const encoder = new JPEGEncoder();
    const frame = {
      width,
      height,
      bitsPerSample: claimedBits(padded),
      componentCount: channels.length,
      isSigned: false,
    };
    gather(channels, encoder.getDecodedBuffer(frame).subarray(0, width * height * channels.length));
    encoder.setQuality(quality);
    encoder.setProgressive(0);
    encoder.setSubSampling(0);
    encoder.encode();
    return encoder.getEncodedBuffer();
  });
  const view = viewOf(file);
  const next = (segment: number): number => segment + 2 + view.getUint16(segment + 2);
  let frame = 2;
  while (view.getUint16(frame) !== 0xffc0) frame = next(frame);
  view.setUint16(frame + 5, raster.height);
  view.setUint16(frame + 7, raster.width);
  return file.subarray(next(2));
}
