import { fromColumnMajor } from "../../binary/axes.ts";
import { type ByteReader, latin1 } from "../../binary/bytes.ts";
import { bytesOf, readSamples } from "../../binary/samples.ts";
import { damaged } from "../../guards/faults.ts";
import { allocate, requireFewParts, requireWithinLimits } from "../../guards/limits.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import type { Variable } from "../../picture/variables.ts";
import { isLevel4 } from "./header.ts";

const precisions = ["float64", "float32", "int32", "int16", "uint16", "uint8"] as const;
const otherKinds = [undefined, "MATLAB strings", "sparse matrices in MATLAB 4 files"];

/** Each variable is five numbers, a name, the real parts and the imaginary parts. */
export function listLevel4(file: ByteReader): Variable[] {
  const variables: Variable[] = [];
  for (let at = 0; at < file.bytes.length;) {
    if (!isLevel4(file.slice(at, 20), file.littleEndian)) throw damaged(".mat", `no variable starts at byte ${at}`);
    const [code, rows, columns, imaginary, nameLength] = [0, 4, 8, 12, 16].map((field) => file.uint32(at + field));
    const [shape, type] = [[rows, columns], precisions[Math.floor(code / 10) % 10]];
    requireWithinLimits(shape, 1 + imaginary);
    const name = latin1(file.slice(at + 20, nameLength - 1));
    const count = rows * columns * (1 + imaginary);
    const stored = file.slice(at + 20 + nameLength, count * bytesOf(type));
    at += 20 + nameLength + stored.length;

    const read = (): Picture => {
      const data = allocate(Float64Array, count);
      data.set(readSamples(stored, type, file.littleEndian));
      return arrayPicture(fromColumnMajor({ field: imaginary ? "complex" : "real", shape, data }), type, "mat");
    };
    const unreadable = otherKinds[code % 10];
    requireFewParts(variables.push(unreadable ? { name, unreadable } : { name, shape, read }), "variables");
  }
  return variables;
}
