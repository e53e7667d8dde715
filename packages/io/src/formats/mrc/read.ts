// MRC2014: a header of 256 four-byte words, an extended header, and raw samples.
import { planesOf, sizeOf } from "@csalsa/core";
import { bytesOf, fromInterleaved, readSamples, type SampleType } from "../../binary/samples.ts";
import { streamOf } from "../../binary/stream.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { requireWithinLimits } from "../../guards/limits.ts";
import { withAxes } from "../../picture/named-axes.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import { spacingFrom } from "../../picture/units.ts";

const HEADER_BYTES = 1024;
/** Where the fields begin, in words. */
const Word = {
  size: 0,
  mode: 3,
  grid: 7,
  cell: 10,
  order: 16,
  spaceGroup: 22,
  extended: 23,
  imodStamp: 38,
  imodFlags: 39,
};
const IMOD = 1_146_047_817;
const MODES: Record<number, SampleType | undefined> = {
  ...{ 0: "int8", 1: "int16", 2: "float32", 6: "uint16", 12: "float16" },
  ...{ 3: "int16", 4: "float32" },
};
const COMPLEX_MODES = [3, 4];
/** From here on, a space group means a stack of volumes. */
const VOLUME_STACK = 401;

/** The stamp of the byte order is often missing or wrong, but only one order makes the mode and the sizes small. */
function isLittleEndian(header: Uint8Array): boolean {
  const largest = (littleEndian: boolean): number =>
    Math.max(...Array.from(readSamples(header.subarray(0, 16), "uint32", littleEndian)));
  return largest(true) <= largest(false);
}

export async function readMrc(bytes: Uint8Array, name = ""): Promise<Picture> {
  const stream = await streamOf(bytes, "MRC");
  const header = stream.slice(0, HEADER_BYTES);
  const littleEndian = isLittleEndian(header);
  const [words, floats] = (["int32", "float32"] as const).map((type) =>
    Array.from(readSamples(header, type, littleEndian)),
  );
  const [mode, spaceGroup, [nx, ny, nz]] = [words[Word.mode], words[Word.spaceGroup], words.slice(Word.size)];
  if (Math.min(nx, ny, nz) < 1) throw damaged("MRC", `it is ${nx} × ${ny} × ${nz} voxels`);
  if (words[Word.extended] < 0) throw damaged("MRC", `its extended header has ${words[Word.extended]} bytes`);
  const unsigned = mode === 0 && words[Word.imodStamp] === IMOD && (words[Word.imodFlags] & 1) === 0;
  const type = unsigned ? "uint8" : MODES[mode];
  if (!type) throw unsupported(`MRC of mode ${mode}`, "Convert it to mode 2, as with IMOD's newstack");
  const field = COMPLEX_MODES.includes(mode) ? "complex" : "real";
  requireWithinLimits([nz, ny, nx], planesOf({ field }));
  const length = sizeOf([nz, ny, nx]) * planesOf({ field }) * bytesOf(type);
  const samples = readSamples(stream.slice(HEADER_BYTES + words[Word.extended], length), type, littleEndian);
  stream.finish();

  // Older programs leave the space group of a volume at 0 too, but give it a grid of more than one section.
  const sections = words[Word.grid + 2];
  const pictures = /\.mrcs(\.gz)?$/i.test(name) || (spaceGroup === 0 && sections <= 1);
  const depth = pictures ? 1 : spaceGroup >= VOLUME_STACK && sections > 0 && nz % sections === 0 ? sections : nz;
  const named = withAxes(fromInterleaved(field, [], samples), "tzyx", [nz / depth, depth, ny, nx]);
  // The cell's axes along which the columns, the rows and the sections run.
  const stated = words.slice(Word.order, Word.order + 3);
  const order = `${stated.toSorted()}` === "1,2,3" ? stated : [1, 2, 3];
  const steps = order.map((axis) => floats[Word.cell + axis - 1] / words[Word.grid + axis - 1]);
  const along = order.map((axis) => "XYZ"[axis - 1]).join(", ");
  const notes =
    along === "X, Y, Z" ? [] : [`Columns, rows and sections run along ${along}, and were left in that order.`];
  return {
    ...arrayPicture(named.tensor, type, "mrc", notes),
    ...named,
    ...spacingFrom(steps.slice(0, depth > 1 ? 3 : 2).reverse(), "Å"),
  };
}
