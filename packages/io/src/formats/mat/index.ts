import { planesOf, sizeOf } from "@csalsa/core";
import { ByteReader, hasSignature } from "../../binary/bytes.ts";
import { bytesOf, storedTypes } from "../../binary/samples.ts";
import { damaged } from "../../guards/faults.ts";
import { readVariable, type Variable } from "../../picture/variables.ts";
import type { Format } from "../format.ts";
import { isLevel4, isLevel5, isLevel73, requireMatCanHold } from "./header.ts";

async function listVariables(bytes: Uint8Array): Promise<Variable[]> {
  for (const littleEndian of [true, false]) {
    const file = new ByteReader(bytes, ".mat", littleEndian);
    if (isLevel4(bytes, littleEndian)) return (await import("./level4.ts")).listLevel4(file);
    if (isLevel5(bytes, littleEndian)) return (await import("./level5.ts")).listLevel5(file);
  }
  throw damaged(".mat", "its header is incomplete");
}

/** MATLAB's files. */
export const mat = {
  recognises: (bytes) => isLevel5(bytes, true) || isLevel5(bytes, false) || isLevel73(bytes),
  resembles: (bytes) => hasSignature(bytes, "MATLAB") || isLevel4(bytes, true) || isLevel4(bytes, false),
  hasVariables: true,
  read: async (bytes, { variable }) =>
    isLevel73(bytes)
      ? (await import("./level73.ts")).readLevel73(bytes, variable)
      : readVariable(await listVariables(bytes), variable),
  writer: {
    extensions: [".mat"],
    holds: "array",
    sampleTypes: (field) => storedTypes.filter((type) => type !== "bool" || field === "real"),
    requireFits({ shape, field = "real", alpha }, { variable, sampleType, keepType }) {
      const count = planesOf({ field }) * (sizeOf(shape) + (alpha ? sizeOf(alpha.shape) : 0));
      requireMatCanHold(variable, count * bytesOf(sampleType ?? (keepType ? "uint8" : "float64")));
    },
    write: async (tensor, type, { variable }) => [
      { suffix: ".mat", bytes: (await import("./write.ts")).writeMat(tensor, type, variable) },
    ],
  },
} satisfies Format;
