import { sizeOf, type Tensor } from "@csalsa/core";
import { toColumnMajor } from "../../binary/axes.ts";
import { concatenate, latin1Bytes } from "../../binary/bytes.ts";
import { bytesOf, type StoredType, writeSamples } from "../../binary/samples.ts";
import { Element, Flag, numericCodes, requireMatCanHold } from "./header.ts";

const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
const codesOf = (type: StoredType) => numericCodes.find((codes) => codes.type === (type === "bool" ? "uint8" : type))!;

function element(type: StoredType, data: Uint8Array): Uint8Array[] {
  return [words(codesOf(type).element, data.length), data, new Uint8Array(-data.length & 7)];
}

/** An uncompressed level 5 file with one variable. Vectors become rows, as in `scipy.io.savemat`. */
export function writeMat(tensor: Tensor, type: StoredType, variable = "x"): Uint8Array {
  requireMatCanHold(variable, tensor.data.length * bytesOf(type));
  const { data, shape, field } = toColumnMajor(tensor);
  const size = sizeOf(shape);
  const flags =
    codesOf(type).arrayClass | (field === "complex" ? Flag.complex : 0) | (type === "bool" ? Flag.logical : 0);
  const parts = [
    ...element("uint32", words(flags, 0)),
    ...element("int32", words(...(shape.length < 2 ? [1, size] : shape))),
    ...element("int8", latin1Bytes(variable)),
    ...element(type, writeSamples(data.subarray(0, size), type)),
    ...(field === "complex" ? element(type, writeSamples(data.subarray(size), type)) : []),
  ];
  const header = latin1Bytes(`${"MATLAB 5.0 MAT-file, written by csalsa".padEnd(116)}${"\0".repeat(9)}\x01IM`);
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return concatenate([header, words(Element.matrix, length), ...parts]);
}
