import { existsSync } from "node:fs";
import { serialize } from "node:v8";
import { showShape, type Tensor } from "@csalsa/core";
import { type Box, wholeOf } from "../files/blocks.ts";
import { writeNpyBlocks } from "../files/npy-blocks.ts";
import { makeFolder, writeAtomically } from "../files/write.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { maskUnder, openCompanion } from "../task/companions.ts";
import { notesOf } from "../task/compose.ts";
import { keyOf } from "../task/fingerprint.ts";
import type { Input } from "../task/input.ts";
import { copyPath, outlinePath, partsFolder } from "./folder.ts";
import { extentOf, isTiled, partCount, slabsOf, type Tiling } from "./geometry.ts";
import { inBytes } from "./memory.ts";
import { survey } from "./survey.ts";

/** The input with NaN wherever the mask of an inpainting is zero. */
async function withHoles({ task, settings: { mask: name } }: Job, input: Input): Promise<Input> {
  if (task !== "inpaint" || name === undefined) return input;
  const mask = await openCompanion(name, input);
  function read(box: Box = wholeOf(input.outline.shape)): Tensor {
    const [block, { data }] = [input.read(box), maskUnder(name!, mask, input, box)];
    for (let i = 0; i < data.length; i++) if (data[i] === 0) block.data[i] = NaN;
    return block;
  }
  return { ...input, streamed: false, read };
}

function describe({ settings }: Job, tiling: Tiling, memory: number, sigma?: number): string[] {
  const count = partCount(tiling);
  if (!isTiled(tiling)) return [`${count} slices were solved as separate problems.`];
  const estimated = sigma !== undefined && (settings.sigma ?? settings.epsilon) === undefined;
  return [
    `As one problem it does not fit ${inBytes(memory)} or WebAssembly's 4 GiB, so ${count} tiles of up to ` +
      `${showShape(extentOf(tiling, 0).shape)} were solved and blended.`,
    ...((settings.boundary ?? "unknown") === "unknown"
      ? []
      : ["Tiles have unknown boundaries, whatever --boundary says."]),
    ...(estimated
      ? [`σ was estimated as ${Number((sigma / (settings.strength ?? 1)).toPrecision(3))} for all tiles.`]
      : []),
  ];
}

/** Makes a job ready to be solved in parts, here or elsewhere. */
export async function split(job: Job, given: Input, tiling: Tiling, bytes: number, memory: number): Promise<Split> {
  const input = await withHoles(job, given);
  const noise = isTiled(tiling) ? survey(job, input, memory) : undefined;
  const key = keyOf(job, [tiling, noise]);
  makeFolder(partsFolder(job, { key }));
  const { axes, quantum, outline } = input;
  const path = copyPath(job, { key });
  if (!input.streamed && !existsSync(path)) {
    const { field, shape } = outline;
    // The narrowest type that is exact. Holes need NaN.
    const narrow = (["uint8", "uint16", "int8", "int16", "float32"] as const).find(
      (type) => type === outline.sampleType,
    );
    const file = {
      path,
      field,
      shape,
      sampleType: narrow && (input === given && field === "real" ? narrow : "float32"),
    };
    writeAtomically([{ path: outlinePath(job, { key }), contents: serialize(outline) }]);
    await writeNpyBlocks(file, slabsOf(shape), (box) => input.read(box));
  }
  const notes = [...notesOf(job, input), ...describe(job, tiling, memory, noise?.sigma)];
  return {
    key,
    tiling,
    bytes,
    notes,
    noise,
    copy: input.streamed ? undefined : { axes, quantum, spacing: outline.spacing },
  };
}
