// Not a library: fast-png, pngjs and UPNG inflate without bound, and jSquash's is slower and must fetch its binary.
import { viewOf } from "../../binary/bytes.ts";
import { rangeOfType, readSamples } from "../../binary/samples.ts";
import { inflate } from "../../binary/zlib.ts";
import { damaged, unlessDamaged } from "../../guards/faults.ts";
import { fileLimits, requireWithinLimits } from "../../guards/limits.ts";
import type { Picture } from "../../picture/picture.ts";
import { allocatePlanes, applyPalette, widenToBytes } from "../../picture/planes.ts";
import { perInch, withExif } from "../../tags/metadata.ts";
import { type PngChunks, readChunks } from "./chunks.ts";
import { decodeScanlines, inflateScanlines } from "./scanlines.ts";

function expandPalette({ named }: PngChunks, channels: readonly Float64Array[]): void {
  const [palette, transparency] = [named.get("PLTE"), named.get("tRNS")];
  if (!palette || palette.length % 3 !== 0) throw damaged("PNG", "it has no valid palette");
  const tables = [0, 1, 2].map((channel) => palette.filter((_, i) => i % 3 === channel));
  if (transparency) tables.push(tables[0].map((_, index) => transparency[index] ?? 255));
  if (!applyPalette(channels, tables)) throw damaged("PNG", "a pixel names a colour that is not in the palette");
}

/** Without a palette, a tRNS chunk names the one colour that is transparent. */
function applyColourKey(transparency: Uint8Array, channels: readonly Float64Array[], opaque: number): void {
  const [colours, alpha] = [channels.slice(0, -1), channels[channels.length - 1]];
  if (transparency.length !== 2 * colours.length) throw damaged("PNG", "its tRNS chunk has the wrong length");
  const key = readSamples(transparency, "uint16", false);
  colours.forEach((plane, channel) => {
    for (let i = 0; i < plane.length; i++) if (plane[i] !== key[channel]) alpha[i] = opaque;
  });
}

function described(picture: Picture, { named }: PngChunks): Picture {
  const [profile, power, density] = ["iCCP", "gAMA", "pHYs"].map((name) => named.get(name));
  // The profile follows its name and a method. The power is that of encoding, times 10⁵. Densities are per metre.
  const stream = profile?.subarray(profile.indexOf(0) + 2);
  const icc = stream && unlessDamaged(() => inflate(stream, { format: "PNG", length: fileLimits.profileBytes }, 1));
  const encoding = power?.length === 4 && viewOf(power).getUint32(0);
  const resolution = density?.[8] === 1 ? perInch(2, ...[4, 0].map((at) => viewOf(density).getUint32(at) / 100)) : [];
  const metadata = { icc: icc?.slice(), exif: named.get("eXIf"), resolution };
  return withExif(picture, metadata, named.has("sRGB") ? "srgb" : encoding ? 1e5 / encoding : undefined);
}

export function readPng(bytes: Uint8Array): Picture {
  const chunks = readChunks(bytes);
  const { width, height, samples, colour, indexed } = chunks.header;
  const [storesAlpha, transparency] = [samples % 2 === 0, chunks.named.get("tRNS")];
  const hasAlpha = storesAlpha || transparency !== undefined;
  requireWithinLimits([height, width], (colour ? 3 : 1) + Number(hasAlpha));
  const scanlines = inflateScanlines(chunks);
  const { channels, ...planes } = allocatePlanes([height, width], colour, hasAlpha);
  decodeScanlines(scanlines, chunks.header, channels.slice(0, samples));

  const notes = chunks.named.has("acTL") ? ["This is an animated PNG; only its still picture was read."] : [];
  const depth = indexed ? 8 : chunks.header.depth;
  if (indexed) expandPalette(chunks, channels);
  else if (transparency && !storesAlpha) applyColourKey(transparency, channels, 2 ** depth - 1);
  if (depth === 2 || depth === 4) notes.push(widenToBytes(channels, depth));
  const sampleType = depth === 1 ? "bool" : depth === 16 ? "uint16" : "uint8";
  return described({ ...planes, sampleType, range: rangeOfType(sampleType), format: "png", notes }, chunks);
}
