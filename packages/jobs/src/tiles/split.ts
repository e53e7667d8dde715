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
import { partsFile, partsFolder } from "./folder.ts";
import { extentOf, isTiled, partCount, slabsOf, type Tiling } from "./geometry.ts";
import { inBytes } from "./memory.ts";
import { survey } from "./survey.ts";

/** Types whose values float32 holds exactly. A copy of any other is float64. */
const NARROW_TYPES = ["uint8", "uint16", "int8", "int16", "float32"] as const;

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
  const { boundary = "unknown", strength = 1 } = settings;
  const notes = [
    `As one problem it does not fit ${inBytes(memory)} or WebAssembly's 4 GiB, so ${count} tiles of up to ` +
      `${showShape(extentOf(tiling, 0).shape)} were solved and blended.`,
  ];
  if (boundary !== "unknown") notes.push("Tiles have unknown boundaries, whatever --boundary says.");
  const estimated = sigma !== undefined && (settings.sigma ?? settings.epsilon) === undefined;
  if (estimated) notes.push(`σ was estimated as ${Number((sigma / strength).toPrecision(3))} for all tiles.`);
  return notes;
}

/** Makes a job ready to be solved in parts, here or elsewhere. */
export async function split(job: Job, given: Input, tiling: Tiling, bytes: number, memory: number): Promise<Split> {
  const input = await withHoles(job, given);
  const noise = isTiled(tiling) ? survey(job, input, memory) : undefined;
  const key = keyOf(job, [tiling, noise]);
  makeFolder(partsFolder(job, { key }));
  const { axes, quantum, outline } = input;
  const path = partsFile(job, { key }, "input.npy");
  if (!input.streamed && !existsSync(path)) {
    const { field, shape } = outline;
    const narrow = NARROW_TYPES.find((type) => type === outline.sampleType);
    // Holes need NaN.
    const sampleType = narrow && (input === given && field === "real" ? narrow : "float32");
    writeAtomically([{ path: partsFile(job, { key }, "outline"), contents: serialize(outline) }]);
    await writeNpyBlocks({ path, field, shape, sampleType }, slabsOf(shape), (box) => input.read(box));
  }
  const notes = [...notesOf(job, input), ...describe(job, tiling, memory, noise?.sigma)];
  const copy = input.streamed ? undefined : { axes, quantum, spacing: outline.spacing };
  return { key, tiling, bytes, notes, noise, copy };
}
