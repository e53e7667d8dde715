import { type Field, planesOf, showShape, sizeOf, type Tensor } from "@csalsa/core";
import { fromColumnMajor } from "../../binary/axes.ts";
import { ByteReader } from "../../binary/bytes.ts";
import { inflate, inflateStart } from "../../binary/zlib.ts";
import { bytesOf, readSamples } from "../../binary/samples.ts";
import { damaged } from "../../guards/faults.ts";
import { allocate, requireFewParts, requireWithinLimits } from "../../guards/limits.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import type { Variable } from "../../picture/variables.ts";
import { Element, Flag, numericCodes, sparseClass } from "./header.ts";

/** Room for the flags, the dimensions and the name, with which an array begins. */
const headBytes = 2048;
const opaqueClass = 17;
const otherClasses: Record<number, string | undefined> = {
  1: "MATLAB cell arrays",
  2: "MATLAB structs",
  4: "MATLAB strings",
  16: "MATLAB function handles",
};

/** Reads the elements within one array, in order. */
class Elements {
  private at = 8;

  constructor(private readonly array: ByteReader) {}

  next(): { code: number; bytes: Uint8Array } {
    const tag = this.array.uint32(this.at);
    // Up to four bytes are packed into the tag, whose upper half is then their number.
    const packed = tag >>> 16;
    if (packed > 4) throw damaged(".mat", `a packed element claims ${packed} bytes`);
    const bytes = packed
      ? this.array.slice(this.at + 4, packed)
      : this.array.slice(this.at + 8, this.array.uint32(this.at + 4));
    this.at += packed ? 8 : 8 + 8 * Math.ceil(bytes.length / 8);
    return { code: tag & 0xffff, bytes };
  }

  /** MATLAB stores numbers in the narrowest type that holds them, whatever their class. */
  numbers(): ArrayLike<number> {
    const { code, bytes } = this.next();
    const type = numericCodes.find(({ element }) => element === code)?.type;
    if (!type || bytes.length % bytesOf(type) !== 0) throw damaged(".mat", `an element of type ${code} is not numbers`);
    return readSamples(bytes, type, this.array.littleEndian);
  }
}

type Head = ReturnType<typeof readHead>;

function readHead(elements: Elements) {
  const flags = elements.numbers()[0];
  const arrayClass = flags & 255;
  const shape = arrayClass === opaqueClass ? [] : Array.from(elements.numbers());
  if (!shape.every((length) => Number.isInteger(length) && length >= 0))
    throw damaged(".mat", "a dimension is invalid");
  const name = new TextDecoder().decode(elements.next().bytes);
  const field: Field = flags & Flag.complex ? "complex" : "real";
  return { name, arrayClass, logical: (flags & Flag.logical) !== 0, field, shape };
}

function readDense(elements: Elements, { field, shape }: Head): Tensor {
  const size = sizeOf(shape);
  const parts = Array.from({ length: planesOf({ field }) }, () => elements.numbers());
  if (parts.some(({ length }) => length !== size)) throw damaged(".mat", `its data does not fill ${showShape(shape)}`);
  const data = allocate(Float64Array, parts.length * size);
  parts.forEach((part, plane) => data.set(part, plane * size));
  return fromColumnMajor({ field, shape, data });
}

/** Compressed columns: the row of each entry, where each column starts, then the values. */
function readSparse(elements: Elements, { field, shape, logical }: Head): Tensor {
  const [height, width] = shape;
  const [rows, starts] = [elements.numbers(), elements.numbers()];
  // MATLAB labels the values of a logical matrix as doubles, but stores bytes. Every one is true.
  const parts = Array.from({ length: planesOf({ field }) }, () => (logical ? undefined : elements.numbers()));
  const invalid = (): Error => damaged(".mat", "the indices of its sparse matrix are invalid");
  if (shape.length !== 2 || starts.length !== width + 1 || starts[0] !== 0) throw invalid();
  if ([rows, ...parts].some((part) => part && part.length < starts[width])) throw invalid();
  const data = allocate(Float64Array, parts.length * height * width);
  for (let column = 0; column < width; column++) {
    if (!(starts[column] <= starts[column + 1])) throw invalid();
    for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
      if (!(rows[entry] >= 0 && rows[entry] < height)) throw invalid();
      parts.forEach((part, plane) => (data[(plane * height + rows[entry]) * width + column] = part?.[entry] ?? 1));
    }
  }
  return { field, shape, data };
}

function variableOf(file: ByteReader, element: Uint8Array, compressed: boolean): Variable {
  const open = (bytes: Uint8Array): ByteReader => new ByteReader(bytes, ".mat", file.littleEndian);
  const stream = element.subarray(8);
  const start = open(compressed ? inflateStart(stream, { format: ".mat", length: headBytes })[0] : element);
  if (start.uint32(0) !== Element.matrix) throw damaged(".mat", `it holds an element of type ${start.uint32(0)}`);
  const head = readHead(new Elements(start));
  const { name, shape, arrayClass } = head;
  const sparse = arrayClass === sparseClass;
  const type = sparse ? "float64" : numericCodes.find((codes) => codes.arrayClass === arrayClass)?.type;
  if (!type) return { name, unreadable: otherClasses[arrayClass] ?? "MATLAB objects" };

  function read(): Picture {
    requireWithinLimits(shape, planesOf(head));
    const length = 8 + start.uint32(4);
    if (length > headBytes + 8 * (sizeOf(shape) + 1) * (planesOf(head) + (sparse ? 2 : 0))) {
      throw damaged(".mat", `it claims ${length} bytes for an array of ${showShape(shape)}`);
    }
    // Writers disagree on whether the padding at the end counts.
    const array = compressed ? inflate(stream, { format: ".mat", length: length + 7 }, length - 7) : element;
    const elements = new Elements(open(array));
    readHead(elements);
    const tensor = sparse ? readSparse(elements, head) : readDense(elements, head);
    const notes = sparse ? ["The sparse matrix was made full."] : [];
    return arrayPicture(tensor, head.logical ? "bool" : type!, "mat", notes);
  }
  return { name, shape, read };
}

export function listLevel5(file: ByteReader): Variable[] {
  const variables: Variable[] = [];
  for (let at = 128; at < file.bytes.length;) {
    const element = file.slice(at, 8 + file.uint32(at + 4));
    requireFewParts(variables.push(variableOf(file, element, file.uint32(at) === Element.compressed)), "variables");
    at += element.length;
  }
  // The array without a name is MATLAB's own record of its objects.
  return variables.filter(({ name }) => name !== "");
}
