import type { Tensor } from "@csalsa/core";
import { concatenate } from "../../binary/bytes.ts";
import { type StoredType, toInterleaved, writeSamples } from "../../binary/samples.ts";
import { makeNpyHeader } from "./header.ts";

export function writeNpy(tensor: Tensor, type: StoredType): Uint8Array {
  return concatenate([makeNpyHeader(tensor.shape, tensor.field, type), writeSamples(toInterleaved(tensor), type)]);
}
