// Not a library: nifti-reader-js inflates without bound, and leaves the voxels to its caller.
import { sizeOf, type Tensor } from "@csalsa/core";
import { ByteReader, hasSignature } from "../../binary/bytes.ts";
import { bytesOf, readSamples, scatter, splitPlanes } from "../../binary/samples.ts";
import { type Stream, streamOf } from "../../binary/stream.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { allocate, fileLimits, requireWithinLimits } from "../../guards/limits.ts";
import type { Affine } from "../../picture/affine.ts";
import { withAxes } from "../../picture/named-axes.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import { rescale, rescaledType } from "../../picture/rescale.ts";
import { isStep, spacingFrom } from "../../picture/units.ts";
import { datatypes, type Header, headerBytes, lengthUnits, magic, numbersIn } from "./header.ts";
import { parseHeader, secondsByCode, type Version } from "./header.ts";
import { fromQform } from "./quaternion.ts";

const withNibabel = "Export the voxels with nibabel and np.save";

function readHeader(stream: Stream): { header: Header; version: Version; littleEndian: boolean } {
  for (const littleEndian of [true, false]) {
    const size = new ByteReader(stream.slice(0, 4), "NIfTI", littleEndian).uint32(0);
    const version = ([1, 2] as const).find((each) => headerBytes[each] === size);
    if (!version) continue;
    const bytes = stream.slice(0, size);
    if (![`n+${version}`, `ni${version}`].some((text) => hasSignature(bytes, text, magic[version].offset))) {
      throw unsupported("Analyze 7.5, which leaves left and right open", "Convert it to NIfTI, as with nibabel");
    }
    return { header: parseHeader(bytes, version, littleEndian), version, littleEndian };
  }
  throw damaged("NIfTI", "its header does not begin with its own size");
}

/** The lengths of x, y, z, t and the three further axes. */
function lengthsOf({ dim: [rank, ...stated], intent: [intent] }: Header): number[] {
  const lengths = stated.map((length, axis) => (axis < rank ? length : 1));
  if (rank < 1 || rank > 7 || lengths.some((length) => length < 1)) {
    throw damaged("NIfTI", `it states ${rank} axes of lengths ${stated.join(", ")}`);
  }
  if (intent >= 3000 && intent < 3100) throw unsupported("CIFTI, whose values lie on surfaces", withNibabel);
  return lengths;
}

function geometryOf(header: Header, version: Version, hasDepth: boolean): Partial<Picture> {
  const { pixdim, sform, codes } = header;
  const [units] = header.units;
  const stated = (code: number, affine: Affine): Affine | undefined =>
    code > 0 && affine.flat().every(Number.isFinite) ? affine : undefined;
  const qform = stated(codes[0], fromQform({ numbers: header.qform, pixdim }));
  const general = stated(codes[1], [...[0, 4, 8].map((at) => sform.slice(at, at + 4)), [0, 0, 0, 1]]);
  const affine = general ?? qform;
  const steps = pixdim.slice(1, hasDepth ? 4 : 3).map(Math.abs);
  const unit = lengthUnits[units & 7];
  const [timeCode, timeStep] = [units & 56, pixdim[4]];
  const interval = timeStep * (secondsByCode[timeCode] ?? NaN);
  return {
    ...spacingFrom(steps.reverse(), unit),
    ...(affine && { affine, ...(unit && { spacingUnit: unit }) }),
    ...(header.dim[0] > 3 && isStep(interval) && { frameInterval: interval }),
    nifti: {
      ...{ version, rank: header.dim[0], qformCode: qform ? codes[0] : 0, sformCode: general ? codes[1] : 0 },
      ...{ timeCode, timeStep, ...(general && qform && { qform }) },
    },
  };
}

/** With `separate`, the header is a file of its own, beside an `.img`. */
export async function readNifti(bytes: Uint8Array, separate?: Uint8Array): Promise<Picture> {
  const stream = await streamOf(bytes, "NIfTI");
  const { header, version, littleEndian } = readHeader(separate ? await streamOf(separate, "NIfTI") : stream);
  const lengths = lengthsOf(header);
  const [, type, voxel] = datatypes.find(([code]) => code === header.datatype[0]) ?? [];
  if (!type || !voxel) throw unsupported(`NIfTI of datatype ${header.datatype[0]}`, withNibabel);
  const [numbers, size] = [numbersIn[voxel], sizeOf(lengths)];
  requireWithinLimits(lengths.slice(0, header.dim[0]), numbers);
  // Some programs leave the offset at 0 in a single file.
  const offset = header.voxOffset[0] || (separate ? 0 : headerBytes[version] + 4);
  if (!Number.isInteger(offset) || (!separate && offset < headerBytes[version])) {
    throw damaged("NIfTI", `its voxels are said to begin at byte ${offset}`);
  }
  const samples = readSamples(stream.slice(offset, size * numbers * bytesOf(type)), type, littleEndian);
  stream.finish();

  const [colour, field] = [numbers > 2, voxel === "complex" ? "complex" : "real"] as const;
  const data = allocate(Float64Array, Math.min(numbers, 3) * size);
  const opacity = voxel === "rgba" ? [allocate(Float64Array, size)] : [];
  scatter(samples, [...splitPlanes(data, Math.min(numbers, 3)), ...opacity], 0, size);
  const [slope, intercept] = [header.scale[0], header.scale[1] || 0];
  const scaled = !colour && slope !== 0 && Number.isFinite(slope + intercept) && (slope !== 1 || intercept !== 0);
  if (scaled) rescale(data, slope, intercept);

  const shape = lengths.toReversed();
  const named = colour
    ? withAxes({ field, data }, "c???tzyx", [3, ...shape], true)
    : withAxes({ field, data }, "??ctzyx", shape);
  const alpha: Tensor | undefined = opacity[0] && { field, shape: named.tensor.shape.slice(1), data: opacity[0] };
  const notes = scaled
    ? [`The stored values were rescaled by a slope of ${slope} and an intercept of ${intercept}.`]
    : [];
  return {
    ...arrayPicture(named.tensor, scaled ? rescaledType(data, type, [slope]) : type, "nifti", notes),
    ...named,
    ...(alpha && { alpha }),
    ...(!colour &&
      lengths[4] > 1 &&
      lengths[4] <= fileLimits.parts && { channelNames: Array<string>(lengths[4]).fill("") }),
    ...geometryOf(header, version, lengths[2] > 1),
  };
}
