import { InputError, sizeOf, type Tensor } from "@csalsa/core";
import { fromColumnMajor, toColumnMajor } from "../../binary/axes.ts";
import { latin1, utf8Bytes } from "../../binary/bytes.ts";
import { fromInterleaved, readSamples, toInterleaved, writeSamples } from "../../binary/samples.ts";
import { damaged, quote, unsupported } from "../../guards/faults.ts";
import { allocate, fileLimits, requireWithinLimits } from "../../guards/limits.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";

/** The number of axes that BART works with. */
export const cflAxes = 16;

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

/** BART's pair of files: complex float32 with the first axis fastest, and the dimensions as text. */
export function readCfl(bytes: Uint8Array, header: Uint8Array): Picture {
  const shape = parseDimensions(header);
  requireWithinLimits(shape, 2);
  const needed = 8 * sizeOf(shape);
  if (bytes.length !== needed) {
    throw new InputError(
      `the .hdr file states [${shape.join(", ")}], which takes ${needed} bytes, but the .cfl file has ${bytes.length}. ` +
        "Check that the two belong together and were copied whole",
    );
  }
  const stored = fromInterleaved("complex", shape, readSamples(bytes, "float32", true));
  return arrayPicture(fromColumnMajor(stored), "float32", "cfl");
}

function asComplex(tensor: Tensor): Tensor {
  if (tensor.field === "complex") return tensor;
  const data = allocate(Float64Array, 2 * tensor.data.length);
  data.set(tensor.data);
  return { field: "complex", shape: tensor.shape, data };
}

export function writeCfl(tensor: Tensor): { suffix: string; bytes: Uint8Array }[] {
  const dimensions = Array.from({ length: cflAxes }, (_, axis) => tensor.shape[axis] ?? 1);
  return [
    { suffix: ".cfl", bytes: writeSamples(toInterleaved(asComplex(toColumnMajor(tensor))), "float32") },
    { suffix: ".hdr", bytes: utf8Bytes(`# Dimensions\n${dimensions.join(" ")}\n`) },
  ];
}
