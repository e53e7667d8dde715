import { fstatSync, statSync } from "node:fs";
import { type Field, InputError, realPart, type Shape, sizeOf, type Tensor } from "@csalsa/core";
import { arrayPicture, type NpyHeader, npyHeaderLength, npyValues, parseNpyHeader } from "@csalsa/io";
import { permuteAxes, type Picture } from "@csalsa/io";
import { type Box, cut, forEachRun, wholeOf } from "./blocks.ts";
import { onFile } from "./faults.ts";
import { readAt, readPicture, sourceOf, withOpenFile } from "./read.ts";

/** A picture without its values. */
export type Outline = Omit<Picture, "tensor"> & { readonly shape: Shape; readonly field: Field };

/** A file that can be read a box at a time. */
export interface Stored {
  readonly outline: Outline;
  /** Whether the values stay on the disk until they are read. Other formats than .npy are held in memory. */
  readonly streamed: boolean;
  /** Default: all of it, which may be the array that is held. */
  read(box?: Box): Tensor;
}

/** Enough for the signature and the length of the header. */
const NPY_START = 12;

/** Undefined for anything but a sound .npy file, so that `decode` names the fault. */
function npyHeaderOf(file: number): NpyHeader | undefined {
  const bytesUpTo = (length: number): Uint8Array => {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, readAt(file, bytes, 0));
  };
  try {
    const header = parseNpyHeader(bytesUpTo(npyHeaderLength(bytesUpTo(NPY_START))));
    return header.dataOffset + header.dataBytes === fstatSync(file).size ? header : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function readBox(path: string, header: NpyHeader, box: Box): Tensor {
  const { field, entryBytes, dataOffset } = header;
  if (header.fortranOrder) {
    const transposed = { ...header, shape: header.shape.toReversed(), fortranOrder: false };
    const block = readBox(path, transposed, { start: box.start.toReversed(), shape: box.shape.toReversed() });
    return permuteAxes(block, [...box.shape.keys()].reverse());
  }
  const bytes = new Uint8Array(sizeOf(box.shape) * entryBytes);
  withOpenFile(path, (file) =>
    forEachRun(header.shape, box, (outer, inner, length) => {
      const run = bytes.subarray(inner * entryBytes, (inner + length) * entryBytes);
      if (readAt(file, run, dataOffset + outer * entryBytes) < run.length) {
        throw new InputError(`${path} became shorter while it was read`);
      }
    }),
  );
  return { field, shape: box.shape, data: npyValues(bytes, header) };
}

/** BART stores even real arrays as complex ones. */
function realIfPossible(tensor: Tensor): Tensor {
  return tensor.data.subarray(sizeOf(tensor.shape)).every((value) => value === 0) ? realPart(tensor) : tensor;
}

const outlineOf = ({ tensor: { shape, field }, ...rest }: Picture): Outline => ({ ...rest, shape, field });

export async function openStored(name: string): Promise<Stored> {
  const { path, variable, header: partner } = sourceOf(name);
  const plain = !variable && !partner && onFile("read", path, () => statSync(path)).isFile();
  const header = plain ? withOpenFile(path, npyHeaderOf) : undefined;
  if (!header) {
    const picture = await readPicture(name);
    const tensor = picture.format === "cfl" ? realIfPossible(picture.tensor) : picture.tensor;
    return {
      outline: outlineOf({ ...picture, tensor }),
      streamed: false,
      read: (box) => (box ? cut(tensor, box) : tensor),
    };
  }
  const { field, shape, sampleType } = header;
  const outline = outlineOf(arrayPicture({ field, shape, data: new Float64Array() }, sampleType, "npy"));
  return { outline, streamed: true, read: (box = wholeOf(shape)) => readBox(path, header, box) };
}
