import { sizeOf } from "@csalsa/core";
import { bytesOf, fromInterleaved, isFloat, readSamples, type SampleType } from "../../binary/samples.ts";
import { type Stream, streamOf } from "../../binary/stream.ts";
import { damaged } from "../../guards/faults.ts";
import { withAxes } from "../../picture/named-axes.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import { rescale, rescaledType } from "../../picture/rescale.ts";
import { spacingFrom } from "../../picture/units.ts";
import { readVariable, type Variable } from "../../picture/variables.ts";
import { listUnits, type Unit } from "./header.ts";

/** The BZERO with which FITS stores the integers of the other signedness. */
const SHIFTED: Partial<Record<SampleType, [number, SampleType]>> = {
  uint8: [-128, "int8"],
  int16: [2 ** 15, "uint16"],
  int32: [2 ** 31, "uint32"],
};

/** The step along each of these axes, counted from 1, if they share a unit. A CD matrix counts before CDELT and PC. */
function spacingOf(unit: Unit, axes: readonly number[]): ReturnType<typeof spacingFrom> {
  const hasMatrix = axes.some((i) => axes.some((j) => unit.text(`CD${i}_${j}`)));
  const entry = (i: number, j: number): number =>
    hasMatrix
      ? (unit.number(`CD${i}_${j}`) ?? 0)
      : (unit.number(`CDELT${i}`) ?? NaN) * (unit.number(`PC${i}_${j}`) ?? Number(i === j));
  const celestial = (axis: number): boolean => /^(RA--|DEC-|.LON|.LAT)/.test(unit.text(`CTYPE${axis}`) ?? "");
  const names = axes.map((axis) => unit.text(`CUNIT${axis}`) ?? (celestial(axis) ? "deg" : undefined));
  if (new Set(names).size > 1) return {};
  return spacingFrom(
    axes.map((j) => Math.hypot(...axes.map((i) => entry(i, j)))),
    names[0],
  );
}

function readImage(stream: Stream, unit: Unit): Picture {
  const bits = unit.number("BITPIX")!;
  const type = (bits < 0 ? `float${-bits}` : bits === 8 ? "uint8" : `int${bits}`) as SampleType;
  if (bits < 0 && bits > -32) throw damaged("FITS", `BITPIX is ${bits}`);
  const [slope, intercept] = [unit.number("BSCALE") ?? 1, unit.number("BZERO") ?? 0];
  if (!Number.isFinite(slope + intercept)) throw damaged("FITS", "BSCALE or BZERO is not a number");
  const bytes = stream.slice(unit.dataOffset, sizeOf(unit.shape) * bytesOf(type));
  // Float64 would round the stored numbers before the shift, so unsigned 64 bits are had by flipping the top bit.
  const flipped = type === "int64" && slope === 1 && intercept === 2 ** 63;
  const samples = flipped
    ? readSamples(
        bytes.map((byte, i) => (i % 8 ? byte : byte ^ 128)),
        "uint64",
        false,
      )
    : readSamples(bytes, type, false);
  const tensor = fromInterleaved("real", unit.shape, samples);
  const { data } = tensor;
  const blank = isFloat(type) ? undefined : unit.number("BLANK");
  const hasBlanks = blank !== undefined && !flipped && data.includes(blank);
  if (hasBlanks) data.forEach((value, i) => (data[i] = value === blank ? NaN : value));
  if (!flipped) rescale(data, slope, intercept);

  const [shift, other] = flipped ? [intercept, "uint64" as const] : (SHIFTED[type] ?? []);
  const plain = slope !== 1 ? undefined : intercept === 0 ? type : intercept === shift ? other : undefined;
  const notes = [
    ...(plain ? [] : [`The stored values were rescaled by BSCALE ${slope} and BZERO ${intercept}.`]),
    ...(hasBlanks ? ["Values marked as BLANK were read as NaN."] : []),
  ];
  const picture = arrayPicture(
    tensor,
    hasBlanks ? "float64" : (plain ?? rescaledType(data, type, [slope])),
    "fits",
    notes,
  );
  const rank = unit.shape.length;
  if (rank < 2) return picture;
  const numbers = unit.shape.map((_, axis) => rank - axis);
  const letters = numbers.map(
    (n) => ["x", "y"][n - 1] ?? (/^(TIME|UTC|MJD)/.test(unit.text(`CTYPE${n}`) ?? "") ? "t" : "?"),
  );
  const named = withAxes(tensor, letters.join(""), unit.shape);
  const spatial = numbers.filter((n, axis) => n <= 2 || (unit.shape[axis] > 1 && letters[axis] !== "t"));
  // The third axis of a cube is as often colour or wavelength as depth.
  const layout = named.axes!.includes("?") ? "array" : named.layout;
  return { ...picture, ...named, layout, ...(spatial.length <= 3 && spacingOf(unit, spatial)) };
}

function variableOf(stream: Stream, unit: Unit, index: number, seen: Set<string | undefined>): Variable {
  const [title, version] = [unit.text("EXTNAME") ?? (index === 0 ? "PRIMARY" : undefined), unit.text("EXTVER") ?? 1];
  const wanted = seen.has(title) ? `${title},${version}` : title;
  const name = title === undefined || seen.has(wanted) ? `${index}` : wanted!;
  seen.add(name).add(`${title},${version}`);
  const names = { name, aliases: [`${index}`, name.toLowerCase(), `${title},${version}`] };
  if (unit.isImage) return { ...names, shape: unit.shape, read: () => readImage(stream, unit) };
  if (unit.text("ZIMAGE") === "T") {
    return { ...names, unreadable: "tile-compressed FITS images", wayOut: "Unpack the file with funpack" };
  }
  const unreadable = unit.dataBytes > 0 ? "FITS tables and groups" : "FITS headers without data";
  return { ...names, unreadable, wayOut: "Name an image as FILE:NAME, or export the values with astropy and np.save" };
}

/** Without a name, the first image: later ones are by custom its errors and flags. */
export async function readFits(bytes: Uint8Array, name?: string): Promise<Picture> {
  const stream = await streamOf(bytes, "FITS");
  const units = listUnits(stream);
  const seen = new Set<string | undefined>();
  const variables = units.map((unit, index) => variableOf(stream, unit, index, seen));
  const first = units.findIndex((unit) => unit.isImage || unit.text("ZIMAGE") === "T");
  return readVariable(variables, name, variables[first < 0 ? units.length - 1 : first]);
}
