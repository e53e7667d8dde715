import { planesOf, showShape } from "@csalsa/core";
import { fromColumnMajor } from "../../binary/axes.ts";
import { concatenate, startsWith } from "../../binary/bytes.ts";
import { storedTypes, toInterleaved, writeSamples } from "../../binary/samples.ts";
import { damaged } from "../../guards/faults.ts";
import { requireWithinLimits } from "../../guards/limits.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import type { Format } from "../format.ts";
import { makeNpyHeader, npySignature, npyValues, parseNpyHeader } from "./header.ts";

export function readNpy(bytes: Uint8Array): Picture {
  const header = parseNpyHeader(bytes);
  const { field, shape, dataOffset, dataBytes } = header;
  requireWithinLimits(shape, planesOf(header));
  const present = bytes.length - dataOffset;
  if (present < dataBytes) {
    throw damaged(".npy", `shape ${showShape(shape)} needs ${dataBytes} bytes of data, but there are ${present}`);
  }
  const stored = { field, shape, data: npyValues(bytes.subarray(dataOffset, dataOffset + dataBytes), header) };
  const notes = present > dataBytes ? [`${present - dataBytes} bytes after the array were ignored.`] : [];
  return arrayPicture(header.fortranOrder ? fromColumnMajor(stored) : stored, header.sampleType, "npy", notes);
}

export const npy = {
  recognises: startsWith(npySignature),
  read: readNpy,
  writer: {
    extensions: [".npy"],
    holds: "array",
    sampleTypes: (field) => (field === "complex" ? ["float32", "float64"] : storedTypes),
    write(tensor, type) {
      const header = makeNpyHeader(tensor.shape, tensor.field, type);
      return [{ suffix: ".npy", bytes: concatenate([header, writeSamples(toInterleaved(tensor), type)]) }];
    },
  },
} satisfies Format;
