import type { Field, Shape, Tensor } from "@csalsa/core";
import { encode, makeNpyHeader, parseNpyHeader } from "@csalsa/io";
import type { Settings } from "../request/settings.ts";
import { type Box, forEachRun } from "./blocks.ts";
import { Draft } from "./write.ts";

export interface BlockFile {
  readonly path: string;
  readonly field: Field;
  readonly sampleType?: Settings["sampleType"];
  /** The shape in which the blocks lie. */
  readonly shape: Shape;
  /** The shape that the file states, if it differs by axes of length 1. */
  readonly statedShape?: Shape;
}

/** Writes a .npy file from blocks that cover it, holding one at a time. Returns how many values were clipped. */
export async function writeNpyBlocks(
  { path, field, sampleType, shape, statedShape = shape }: BlockFile,
  boxes: readonly Box[],
  valuesIn: (box: Box, index: number) => Tensor | Promise<Tensor>,
): Promise<number> {
  const draft = new Draft(path);
  try {
    let clipped = 0;
    const header = makeNpyHeader(statedShape, field, sampleType);
    draft.write(header, 0);
    for (const [index, box] of boxes.entries()) {
      const encoded = await encode(await valuesIn(box, index), "npy", { sampleType });
      const { bytes } = encoded.files[0];
      const { dataOffset, entryBytes } = parseNpyHeader(bytes);
      clipped += encoded.clipped;
      forEachRun(shape, box, (outer, inner, length) => {
        const from = dataOffset + inner * entryBytes;
        draft.write(bytes.subarray(from, from + length * entryBytes), header.length + outer * entryBytes);
      });
    }
    draft.publish();
    return clipped;
  } finally {
    draft.close();
  }
}
