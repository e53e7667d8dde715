import { planesOf, type Tensor } from "@csalsa/core";
import { permuteAxes } from "../../binary/axes.ts";
import { concatenate, latin1Bytes } from "../../binary/bytes.ts";
import { bytesOf, gather, splitPlanes, type StoredType, writeSamples } from "../../binary/samples.ts";
import { allocate } from "../../guards/limits.ts";
import { type Affine, columnsOf } from "../../picture/affine.ts";
import type { PictureToWrite } from "../../picture/picture.ts";
import { micrometresIn } from "../../picture/units.ts";
import { lettersOf } from "../../write/hyperstack.ts";
import { datatypes, fillHeader, type Header, headerBytes, lengthUnits, magic, numbersIn } from "./header.ts";
import { secondsByCode } from "./header.ts";
import { toQform } from "./quaternion.ts";

const [SCANNER, SECONDS, VECTOR] = [1, 8, 1007];
const LONGEST_IN_VERSION_1 = 32_767;

/** The values in the file's order, and the lengths from x on. Axes without names are x, y, z, … from the last. */
function arranged(picture: PictureToWrite): { tensor: Tensor; lengths: number[]; channels: number } {
  const { tensor } = picture;
  const letters = lettersOf({ ...picture, shape: tensor.shape });
  if (!letters) return { tensor, lengths: tensor.shape.toReversed(), channels: 1 };
  const order = [...tensor.shape.keys()].sort((a, b) => "-ctzyx".indexOf(letters[a]) - "-ctzyx".indexOf(letters[b]));
  const lengths = [..."xyztc"].map((letter) => tensor.shape[letters.indexOf(letter)] ?? 1);
  return {
    tensor: order.every((axis, i) => axis === i) ? tensor : permuteAxes(tensor, order),
    lengths,
    channels: lengths[4],
  };
}

/** NIfTI knows three units of length. Any other becomes micrometres. */
function lengthUnitOf({ spacingUnit }: PictureToWrite): { code: number; scale: number } {
  const size = micrometresIn(spacingUnit);
  const code = lengthUnits.findIndex((unit) => micrometresIn(unit) === size);
  return code < 0 ? { code: lengthUnits.indexOf("µm"), scale: size! } : { code, scale: 1 };
}

function geometryOf(picture: PictureToWrite): Pick<Header, "pixdim" | "units" | "codes" | "qform" | "sform"> {
  const { spacing = [], frameInterval, nifti } = picture;
  const { code, scale } = lengthUnitOf(picture);
  const inUnit = (rows: Affine): Affine => rows.slice(0, 3).map((row) => row.map((entry) => entry * scale));
  const affine = picture.affine && inUnit(picture.affine);
  const { qformCode = 0, sformCode = 0, timeCode = frameInterval ? SECONDS : 0, timeStep = 1 } = nifti ?? {};
  const stated = qformCode > 0 || sformCode > 0;
  const qform = affine && (qformCode > 0 || !stated) ? toQform(nifti?.qform ? inUnit(nifti.qform) : affine) : undefined;
  const sides = [1, 2, 3].map(
    (axis) => scale * spacing.at(-axis)! || (affine ? Math.hypot(...columnsOf(affine)[axis - 1]) : 1),
  );
  const seconds = secondsByCode[timeCode];
  return {
    pixdim: [
      ...(qform?.pixdim ?? [1, ...sides]),
      frameInterval && seconds ? frameInterval / seconds : timeStep,
      1,
      1,
      1,
    ],
    units: [code | timeCode],
    codes: [
      qform ? qformCode || SCANNER : 0,
      affine && !(stated && qform && sformCode === 0) ? sformCode || SCANNER : 0,
    ],
    qform: qform?.numbers ?? [],
    sform: affine?.flat() ?? [],
  };
}

/** Version 1, unless the picture came from version 2 or is too large. */
export function writeNifti(picture: PictureToWrite, type: StoredType, notes: string[]): Uint8Array {
  const { tensor, lengths, channels } = arranged(picture);
  const colour = channels === 3 && type === "uint8" && !picture.channelNames;
  const voxel = colour ? "rgb" : tensor.field;
  const dim = colour ? lengths.slice(0, 4) : lengths;
  const rank = Math.max(dim.findLastIndex((length) => length > 1) + 1, picture.nifti?.rank ?? (picture.affine ? 3 : 2));
  const version = dim.some((length) => length > LONGEST_IN_VERSION_1) ? 2 : (picture.nifti?.version ?? 1);
  // Four zeros after the header say that no extension follows.
  const head = new Uint8Array(headerBytes[version] + 4);
  fillHeader(head, version, {
    size: [headerBytes[version]],
    dim: [rank, ...Array.from({ length: 7 }, (_, axis) => dim[axis] ?? 1)],
    intent: [channels > 1 && !colour ? VECTOR : 0],
    datatype: [datatypes.find((each) => each[1] === type && each[2] === voxel)![0]],
    bitpix: [8 * bytesOf(type) * numbersIn[voxel]],
    voxOffset: [head.length],
    scale: [1, 0],
    ...geometryOf(picture),
  });
  head.set(latin1Bytes(magic[version].text), magic[version].offset);
  if (channels > 1 && !colour) notes.push(`The ${channels} channels were written along NIfTI's fifth axis.`);
  const planes = splitPlanes(tensor.data, colour ? 3 : planesOf(tensor));
  const samples = planes.length > 1 ? gather(planes, allocate(Float64Array, tensor.data.length)) : tensor.data;
  return concatenate([head, writeSamples(samples, type)]);
}
