import { InputError, showShape, sizeOf, type Tensor } from "@csalsa/core";
import { fromColumnMajor, toColumnMajor } from "../../binary/axes.ts";
import { asBytes, latin1, latin1Bytes } from "../../binary/bytes.ts";
import { fromInterleaved, gather, readSamples, splitPlanes, writeSamples } from "../../binary/samples.ts";
import { damaged, quote, unsupported } from "../../guards/faults.ts";
import { allocate, fileLimits, requireWithinLimits } from "../../guards/limits.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import type { DecodeOptions, EncodedFile, Format, Outline } from "../format.ts";

/** The number of axes that BART works with. */
const cflAxes = 16;

function parseDimensions(header: Uint8Array): number[] {
  if (header.length > fileLimits.headerBytes) {
    throw damaged(".hdr", `it has ${header.length} bytes, above the limit of ${fileLimits.headerBytes}`);
  }
  const lines = latin1(header)
    .replace(/^\xef\xbb\xbf/, "")
    .split(/[\r\n]+/)
    .map((line) => line.trim());
  if (lines.includes("# Data")) {
    throw unsupported("BART headers that point to data elsewhere", "Make a plain pair with `bart copy`");
  }
  const title = lines.findIndex((line) => /^#\s*Dimensions$/.test(line));
  if (title < 0) throw new InputError('the .hdr file has no "# Dimensions" line, so it is not a BART header');
  const line = lines[title + 1] ?? "";
  const lengths = line.split(/\s+/);
  if (!lengths.every((length) => /^[1-9]\d{0,14}$/.test(length))) {
    throw damaged(".hdr", `its dimensions must be whole numbers above zero, but are ${quote(line)}`);
  }
  const last = lengths.findLastIndex((length) => length !== "1");
  return lengths.slice(0, Math.max(last, 0) + 1).map(Number);
}

function read(bytes: Uint8Array, { header }: DecodeOptions): Picture {
  if (!header) throw new InputError("a BART .cfl file needs its .hdr file, which holds the dimensions");
  const shape = parseDimensions(asBytes("decode", header));
  requireWithinLimits(shape, 2);
  const needed = 8 * sizeOf(shape);
  if (bytes.length !== needed) {
    throw new InputError(
      `the .hdr file states ${showShape(shape)}, which takes ${needed} bytes, but the .cfl file has ${bytes.length}. ` +
        "Check that the two belong together and were copied whole",
    );
  }
  const stored = fromInterleaved("complex", shape, readSamples(bytes, "float32", true));
  return arrayPicture(fromColumnMajor(stored), "float32", "cfl");
}

function requireFits({ shape }: Outline): void {
  if (shape.length <= cflAxes && !shape.includes(0)) return;
  throw new InputError(
    `.cfl holds up to ${cflAxes} axes, none empty, but the shape is ${showShape(shape)}. Write .npy`,
  );
}

function write(tensor: Tensor): EncodedFile[] {
  const { data } = toColumnMajor(tensor);
  const parts = tensor.field === "real" ? [data, allocate(Float64Array, data.length)] : splitPlanes(data, 2);
  const samples = gather(parts, allocate(Float64Array, 2 * parts[0].length));
  const dimensions = Array.from({ length: cflAxes }, (_, axis) => tensor.shape[axis] ?? 1);
  return [
    { suffix: ".cfl", bytes: writeSamples(samples, "float32") },
    { suffix: ".hdr", bytes: latin1Bytes(`# Dimensions\n${dimensions.join(" ")}\n`) },
  ];
}

/** BART's pair of files: bare complex float32 with the first axis fastest, and the dimensions as text. */
export const cfl = {
  recognises: (_, name) => /\.cfl$/i.test(name),
  read,
  writer: { extensions: [".cfl"], holds: "array", sampleTypes: () => ["float32"], requireFits, write },
} satisfies Format;
