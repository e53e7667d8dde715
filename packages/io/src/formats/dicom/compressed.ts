// Pixels that are compressed frame by frame. A codec sees a frame only once the size that it states has been checked.
import { ByteReader, concatenate, hasSignature, latin1Bytes } from "../../binary/bytes.ts";
import { withCodec } from "../../binary/codec.ts";
import { expandPackBits } from "../../binary/pack-bits.ts";
import { readSamples } from "../../binary/samples.ts";
import { damaged, quote, unsupported } from "../../guards/faults.ts";
import { rescale } from "../../picture/rescale.ts";
import type { Decoder } from "../../../codecs/jpeg-ls-decoder.js";
import { decompress, type Image } from "./image.ts";
import { type FrameReader, scatterPixels, scatterPlanes } from "./native.ts";

type Planes = readonly Float64Array[];
/** Checks a frame at little cost, and returns what decodes it. */
type Codec = (bytes: Uint8Array, image: Image) => (planes: Planes) => ReturnType<FrameReader>;

const isLumaChroma = ({ photometric }: Image): boolean => photometric.startsWith("YBR_FULL");

function requireSize(image: Image, rows: number, columns: number, samples: number, bits: number): void {
  if (rows === image.rows && columns === image.columns && samples === image.samples && bits <= image.bitsAllocated)
    return;
  throw damaged(
    "DICOM",
    `it states ${image.rows} × ${image.columns} × ${image.samples} samples of ${image.bitsAllocated} bits, but a ` +
      `frame holds ${rows} × ${columns} × ${samples} of ${bits}`,
  );
}

/** A run of two bytes gives at most 128. */
const RUN_RATIO = 64;

/** Each byte of each sample is a segment of its own, the most significant first. */
const runLength: Codec = (bytes, image) => {
  const [file, width, size] = [
    new ByteReader(bytes, "DICOM", true),
    image.bitsAllocated / 8,
    image.rows * image.columns,
  ];
  const count = file.uint32(0);
  if (count !== image.samples * width || count * size > RUN_RATIO * bytes.length) {
    throw damaged("DICOM", `${count} segments in ${bytes.length} bytes cannot hold its frame`);
  }
  const starts = Array.from({ length: count }, (_, i) => file.uint32(4 + 4 * i));
  return (planes) => {
    starts.forEach((start, i) => {
      const segment = expandPackBits(file.slice(start, (starts[i + 1] ?? bytes.length) - start), size, "DICOM");
      const plane = planes[Math.floor(i / width)];
      for (let at = 0; at < size; at++) plane[at] = 256 * plane[at] + segment[at];
    });
    return isLumaChroma(image);
  };
};

/** Checks the frame header that every kind of JPEG has, and returns its marker and its bits a sample. */
function surveyFrame(bytes: Uint8Array, image: Image): { marker: number; bits: number } {
  const file = new ByteReader(bytes, "DICOM", false);
  for (let at = 2; file.uint8(at) === 0xff; at += file.uint8(at + 1) === 0xff ? 1 : 2 + file.uint16(at + 2)) {
    const marker = file.uint8(at + 1);
    if (marker !== 0xf7 && (marker >> 4 !== 0xc || [0xc4, 0xc8, 0xcc].includes(marker))) continue;
    requireSize(image, file.uint16(at + 5), file.uint16(at + 7), file.uint8(at + 9), file.uint8(at + 4));
    return { marker, bits: file.uint8(at + 4) };
  }
  throw damaged("DICOM", "a frame is not JPEG");
}

const failure = (kind: string): string =>
  `the ${kind} pixels of this DICOM file are damaged, or of a kind that csalsa does not read. ${decompress}`;

/** Undefined unless the decoder gives as many as the frame has. */
function samplesFrom(decoder: Decoder, bytes: Uint8Array, image: Image, bits: number): ArrayLike<number> | undefined {
  decoder.getEncodedBuffer(bytes.length).set(bytes);
  decoder.decode();
  const decoded = decoder.getDecodedBuffer();
  const [width, count] = [bits > 8 ? 2 : 1, image.rows * image.columns * image.samples];
  if (decoded.length !== width * count) return undefined;
  return readSamples(
    new Uint8Array(decoded.buffer, decoded.byteOffset, decoded.length),
    bits > 8 ? "uint16" : "uint8",
    true,
  );
}

const jpegLs: Codec = (bytes, image) => {
  const { bits } = surveyFrame(bytes, image);
  return async (planes) => {
    await withCodec(await import("../../../codecs/jpeg-ls-decoder.js"), failure("JPEG-LS"), ({ JpegLSDecoder }) => {
      const decoder = new JpegLSDecoder();
      const samples = samplesFrom(decoder, bytes, image, bits);
      if (samples) (decoder.getInterleaveMode() === 0 ? scatterPlanes : scatterPixels)(samples, planes);
      return samples;
    });
    return isLumaChroma(image);
  };
};

const CODESTREAM = "\xff\x4f\xff\x51";

/** Some programs wrap the codestream in the boxes of a .jp2 file. */
function codestreamOf(bytes: Uint8Array): Uint8Array {
  if (hasSignature(bytes, CODESTREAM)) return bytes;
  const file = new ByteReader(bytes, "DICOM", false);
  let at = 0;
  while (!hasSignature(bytes, `jp2c${CODESTREAM}`, at + 4)) at += Math.max(8, file.uint32(at));
  return bytes.subarray(at + 8);
}

/** The header of a tile takes 14 bytes. */
const TILE_BYTES = 14;

const jpeg2000: Codec = (wrapped, image) => {
  const bytes = codestreamOf(wrapped);
  const file = new ByteReader(bytes, "DICOM", false);
  const [right, bottom, left, top, tileWidth, tileHeight] = [8, 12, 16, 20, 24, 28].map((at) => file.uint32(at));
  const bits = (file.uint8(42) & 127) + 1;
  requireSize(image, bottom - top, right - left, file.uint16(40), bits);
  const tiles = Math.ceil(image.columns / tileWidth) * Math.ceil(image.rows / tileHeight);
  if (tiles * TILE_BYTES > bytes.length) throw damaged("DICOM", `${bytes.length} bytes cannot hold ${tiles} tiles`);
  // The codec makes a blurred picture of the first part of a stream.
  if (!hasSignature(bytes, "\xff\xd9", bytes.findLastIndex((byte) => byte !== 0 && byte !== 0xff) - 1)) {
    throw damaged("DICOM", "a frame ends before its last marker");
  }
  const components = Array.from({ length: image.samples }, (_, i) => `${file.slice(42 + 3 * i, 3)}`);
  if (bits > 16 || components.some((each) => each !== `${file.uint8(42)},1,1`)) {
    throw unsupported("JPEG 2000 of more than 16 bits, or whose colours differ in size or depth", decompress);
  }
  // Signed samples are decoded as unsigned ones, which differ by half their range. The codec would clip those of 8 bits.
  const shift = file.uint8(42) > 127 ? 2 ** (bits - 1) : 0;
  return async (planes) => {
    const unsigned = bytes.slice();
    components.forEach((_, i) => (unsigned[42 + 3 * i] &= 127));
    const codec = await import("../../../codecs/jpeg-2000-decoder.js");
    const decode = ({ J2KDecoder }: Awaited<ReturnType<typeof codec.start>>) =>
      samplesFrom(new J2KDecoder(), unsigned, image, bits);
    scatterPixels(await withCodec(codec, failure("JPEG 2000"), decode), planes);
    if (shift) for (const plane of planes) rescale(plane, 1, -shift);
    return isLumaChroma(image);
  };
};

/** Adobe's marker, which tells libjpeg that the components are red, green and blue. */
const AS_RGB = "\xff\xd8\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0";
const LOSSLESS = 0xc3;

const jpeg: Codec = (bytes, image) => {
  const { marker, bits } = surveyFrame(bytes, image);
  if (marker === LOSSLESS) {
    // Each sample takes at least one bit.
    if (image.rows * image.columns * image.samples > 8 * bytes.length) throw damaged("DICOM", "a frame is too short");
    return async (planes) => {
      (await import("./lossless-jpeg.ts")).decodeLosslessJpeg(bytes, image.columns, planes);
      return isLumaChroma(image);
    };
  }
  if (bits !== 8) throw unsupported(`DICOM in lossy ${bits}-bit JPEG`, decompress);
  return async (planes) => {
    const marked = image.photometric === "RGB" ? concatenate([latin1Bytes(AS_RGB), bytes.subarray(2)]) : bytes;
    scatterPixels((await (await import("../jpeg/read.ts")).jpegSamples(marked)).samples, planes);
    return false;
  };
};

/** By what follows 1.2.840.10008.1.2 in the name of the transfer syntax. */
const CODECS: readonly [RegExp, Codec][] = [
  [/^\.5$/, runLength],
  [/^\.4\.(50|51|57|70)$/, jpeg],
  [/^\.4\.8[01]$/, jpegLs],
  [/^\.4\.9[01]$/, jpeg2000],
];

/** A frame may be cut into several fragments. Each kind of JPEG then shows where the next begins. */
function framesOf({ pixels, stream, frames }: Image): Uint8Array[] {
  const fragments = pixels.fragments!.slice(1).map(({ offset, length }) => stream.slice(offset, length!));
  if (fragments.length === frames) return fragments;
  const groups: Uint8Array[][] = [];
  for (const fragment of fragments) {
    const begins = ["\xff\xd8\xff", CODESTREAM, "\0\0\0\x0cjP"].some((start) => hasSignature(fragment, start));
    if (groups.length === 0 || (begins && frames > 1)) groups.push([]);
    groups.at(-1)!.push(fragment);
  }
  if (groups.length !== frames) throw damaged("DICOM", `it states ${frames} frames, but holds ${groups.length}`);
  return groups.map(concatenate);
}

export function compressedReader(image: Image): FrameReader {
  const ending = /^1\.2\.840\.10008\.1\.2((\.\d+){1,3})$/.exec(image.syntax)?.[1];
  const codec = CODECS.find(([names]) => names.test(ending ?? ""))?.[1];
  if (!codec)
    throw unsupported(
      `DICOM in ${ending ? `the transfer syntax ${quote(image.syntax)}` : "a private or unknown transfer syntax"}`,
      decompress,
    );
  const decoders = framesOf(image).map((bytes) => codec(bytes, image));
  return (frame, planes) => decoders[frame](planes);
}
