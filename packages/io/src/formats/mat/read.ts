import { ByteReader, hasSignature } from "../../binary/bytes.ts";
import { isMatLevel4 } from "../../detect.ts";
import { damaged } from "../../guards/faults.ts";
import type { Picture } from "../../picture/picture.ts";
import { readVariable, type Variable } from "../../picture/variables.ts";
import { listLevel4 } from "./level4.ts";
import { listLevel5 } from "./level5.ts";

function listVariables(bytes: Uint8Array): Variable[] {
  for (const littleEndian of [true, false]) {
    const file = new ByteReader(bytes, ".mat", littleEndian);
    if (isMatLevel4(bytes, littleEndian)) return listLevel4(file);
    if (hasSignature(bytes, littleEndian ? "\0\x01IM" : "\x01\0MI", 124)) return listLevel5(file);
  }
  throw damaged(".mat", "its header is incomplete");
}

/** MATLAB's files up to version 7. */
export function readMat(bytes: Uint8Array, variable?: string): Picture {
  return readVariable(listVariables(bytes), variable);
}
