import { InputError } from "@csalsa/core";
import { ByteReader, concatenate, hasSignature } from "../../binary/bytes.ts";
import { asPicture, damaged, unsupported } from "../../guards/faults.ts";
import { fileLimits, requireWithinLimits } from "../../guards/limits.ts";
import type { Metadata, Quantisation } from "../../picture/picture.ts";
import { perInch } from "../../tags/metadata.ts";
import { assignTables, defineTables, quantisationOf } from "./quantisation.ts";

type JpegFrame = ReturnType<typeof readFrame>;

const Marker = {
  huffmanTables: 0xc4,
  conditioning: 0xcc,
  endOfImage: 0xd9,
  startOfScan: 0xda,
  quantisationTables: 0xdb,
  adobe: 0xee,
} as const;

const asRgb = "Convert it to RGB, for instance in GIMP";

/** The ratios of luma to chroma samples, across and down, that the codec knows. */
const subsamplings = ["1 × 1", "2 × 1", "1 × 2", "2 × 2", "4 × 1"];

function requireUsualSubsampling(segment: ByteReader): void {
  const [luma, ...chroma] = [7, 10, 13].map((at) => [segment.uint8(at) >> 4, segment.uint8(at) & 15]);
  const [blue, red] = chroma.map(([across, down]) => `${luma[0] / across} × ${luma[1] / down}`);
  if (blue === red && subsamplings.includes(blue)) return;
  throw unsupported(`JPEG whose colours are subsampled by ${blue === red ? blue : `${blue} and ${red}`}`, asPicture);
}

function readFrame(marker: number, segment: ByteReader) {
  const [bits, height, width, components] = [segment.uint8(0), segment.uint16(1), segment.uint16(3), segment.uint8(5)];
  if (marker > 0xc2) {
    const kind = marker === 0xc3 ? "lossless" : marker > 0xc8 ? "arithmetic-coded" : "hierarchical";
    throw unsupported(`${kind} JPEG`, asPicture);
  }
  if (bits !== 8) throw unsupported(`${bits}-bit JPEG`, asPicture);
  if (components !== 1 && components !== 3) {
    throw unsupported(components === 4 ? "CMYK JPEG" : `JPEG with ${components} channels`, asRgb);
  }
  if (components === 3) requireUsualSubsampling(segment);
  if (width === 0 || height === 0) throw damaged("JPEG", `it is ${width} × ${height} pixels`);
  requireWithinLimits([height, width], components);
  return { width, height, components, header: segment.bytes };
}

/** The offset of the next marker. Within a scan, 0xFF is followed by 0 or by a restart number. */
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1)) {
    const code = bytes[at + 1];
    if (code > 1 && code !== 0xff && (code < 0xd0 || code > 0xd8)) return at;
  }
  throw damaged("JPEG", "it ends before its last marker");
}

/** From the segments APP0 to APP2. A profile comes in numbered parts. */
function metadataOf(extras: readonly Uint8Array[]): Metadata {
  const named = (name: string): Uint8Array[] => extras.filter((segment) => hasSignature(segment, `${name}\0`));
  const [[jfif], [exif], parts] = [named("JFIF"), named("Exif"), named("ICC_PROFILE")];
  const icc = concatenate(parts.sort((a, b) => a[12] - b[12]).map((part) => part.subarray(14)));
  return { icc, exif, resolution: jfif && perInch(jfif[7], 256 * jfif[10] + jfif[11], 256 * jfif[8] + jfif[9]) };
}

/** Walks the markers, to refuse by name what the codec would refuse by number, and before it allocates. */
export function surveyJpeg(bytes: Uint8Array): JpegFrame & { metadata: Metadata; quantisation: Quantisation[] } {
  const file = new ByteReader(bytes, "JPEG", false);
  let frame: JpegFrame | undefined;
  const extras: Uint8Array[] = [];
  const slots = new Map<number, number[]>();
  const tables: (number[] | undefined)[] = [];
  let scans = 0;
  for (let at = nextMarker(bytes, 2); bytes[at + 1] !== Marker.endOfImage;) {
    const [marker, segment] = [bytes[at + 1], file.slice(at + 4, file.uint16(at + 2) - 2)];
    if (marker >> 4 === 0xc && marker !== Marker.huffmanTables && marker !== Marker.conditioning) {
      frame ??= readFrame(marker, new ByteReader(segment, "JPEG", false));
    }
    const isExtra = (marker >= 0xe0 && marker <= 0xe2) || marker === Marker.adobe;
    if (isExtra && extras.length < fileLimits.parts) extras.push(segment);
    if (marker === Marker.quantisationTables) defineTables(segment, slots);
    if (marker === Marker.startOfScan && frame) assignTables(frame.header, segment, slots, tables);
    if (marker === Marker.startOfScan && ++scans > fileLimits.jpegScans) {
      throw new InputError(`the JPEG has more than ${fileLimits.jpegScans} scans, which is the limit. ${asPicture}`);
    }
    at = nextMarker(bytes, at + 4 + segment.length);
  }
  if (!frame || scans === 0) throw damaged("JPEG", "it holds no picture");
  // Each 8 × 8 block of the finest channel takes at least one bit.
  const { width, height } = frame;
  if (width * height > 64 * 8 * bytes.length) {
    throw damaged("JPEG", `${bytes.length} bytes cannot hold the ${width} × ${height} pixels that it claims`);
  }
  return { ...frame, metadata: metadataOf(extras), quantisation: quantisationOf(frame.header, tables, extras) };
}
