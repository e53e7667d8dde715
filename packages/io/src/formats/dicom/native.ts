// Pixels that are not compressed.
import { bytesOf, readSamples, scatter, swapped } from "../../binary/samples.ts";
import { damaged } from "../../guards/faults.ts";
import { Tag } from "./attributes.ts";
import type { Image } from "./image.ts";

/** Fills a plane for each sample with the stored values of a frame, and says whether they are luma and chroma. */
export type FrameReader = (frame: number, planes: readonly Float64Array[]) => boolean | Promise<boolean>;

/** Two pixels share their chroma: Y Y Cb Cr. */
function scatterPairs(samples: ArrayLike<number>, [luma, blue, red]: readonly Float64Array[]): void {
  for (let i = 0; i < luma.length; i++) {
    const pair = 4 * (i >> 1);
    [luma[i], blue[i], red[i]] = [samples[pair + (i & 1)], samples[pair + 2], samples[pair + 3]];
  }
}

export function nativeReader(image: Image): FrameReader {
  const { attributes, stream, pixels, rows, columns, frames, samples, type, photometric } = image;
  const size = rows * columns;
  // A program that decompresses may leave the name as it was.
  const paired = photometric === "YBR_FULL_422" && pixels.length! < frames * size * samples * bytesOf(type);
  const count = size * (paired ? 2 : samples);
  const needed = type === "bool" ? Math.ceil((frames * count) / 8) : frames * count * bytesOf(type);
  if (pixels.length! < needed || (paired && columns % 2 === 1)) {
    throw damaged(
      "DICOM",
      `${frames} frames of ${rows} × ${columns} need ${needed} bytes, but it has ${pixels.length}`,
    );
  }
  // Bytes that are stored as words are swapped in pairs.
  const inWords = !attributes.littleEndian && pixels.type === "OW" && bytesOf(type) === 1;
  const stored = stream.slice(pixels.offset, needed + (inWords ? needed % 2 : 0));
  const bytes = inWords ? swapped(stored, 2) : stored;
  const planar = attributes.binary(Tag.planar)[0] === 1;

  function samplesOf(frame: number): ArrayLike<number> {
    const first = frame * count;
    if (type === "bool")
      return new Uint8Array(count).map((_, i) => (bytes[(first + i) >>> 3] >> ((first + i) & 7)) & 1);
    return readSamples(
      bytes.subarray(first * bytesOf(type), (first + count) * bytesOf(type)),
      type,
      attributes.littleEndian,
    );
  }
  return (frame, planes) => {
    (paired ? scatterPairs : planar ? scatterPlanes : scatterPixels)(samplesOf(frame), planes);
    return photometric.startsWith("YBR_FULL");
  };
}

export function scatterPlanes(samples: ArrayLike<number>, planes: readonly Float64Array[]): void {
  planes.forEach((plane, index) => {
    for (let i = 0, at = index * plane.length; i < plane.length; i++) plane[i] = samples[at++];
  });
}

export function scatterPixels(samples: ArrayLike<number>, planes: readonly Float64Array[]): void {
  scatter(samples, planes, 0, planes[0].length);
}
