// What parts read in place of files that cannot be read a box at a time.
import { existsSync } from "node:fs";
import { serialize } from "node:v8";
import { type Box, slabsOf, wholeOf } from "../files/blocks.ts";
import { writeNpyBlocks } from "../files/npy-blocks.ts";
import { openStored } from "../files/stored.ts";
import { writeAtomically } from "../files/write.ts";
import { received } from "../request/estimate.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { type Input, openInput, withOneChannel } from "../task/input.ts";
import { storedScan } from "./axis.ts";
import { type Keyed, partsFile } from "./folder.ts";

/** Types whose values float32 holds exactly. A copy of any other is float64. */
const NARROW_TYPES = ["uint8", "uint16", "int8", "int16", "float32"] as const;

export async function storeCopy(job: Job, keyed: Keyed, input: Input): Promise<Split["copy"]> {
  if (input.streamed) return undefined;
  const { axes, quantum, implied, outline } = input;
  const path = partsFile(job, keyed, "input.npy");
  if (!existsSync(path)) {
    const { field, shape } = outline;
    const narrow = NARROW_TYPES.find((type) => type === outline.sampleType);
    const sampleType = narrow && (field === "real" ? narrow : "float32");
    writeAtomically([{ path: partsFile(job, keyed, "outline"), contents: serialize(outline) }]);
    await writeNpyBlocks({ path, field, shape, sampleType }, slabsOf(shape), (box) => input.read(box));
  }
  return { axes, quantum, implied, spacing: outline.spacing, voxelSize: outline.voxelSize };
}

/** The mask and the alpha, for slices. Tiles have them in their codes. */
export async function storeCover(job: Job, keyed: Keyed, { mask, alpha, outline, axes }: Input): Promise<void> {
  const { shape } = outline;
  const [ofMask, ofAlpha] = [partsFile(job, keyed, "mask.npy"), partsFile(job, keyed, "alpha.npy")];
  if (mask && !existsSync(ofMask)) {
    await writeNpyBlocks({ path: ofMask, field: "real", shape, sampleType: "uint8" }, slabsOf(shape), mask.under);
  }
  if (alpha && !existsSync(ofAlpha)) {
    const pixels = withOneChannel(wholeOf(shape), axes).shape;
    await writeNpyBlocks(
      { path: ofAlpha, field: "real", shape: pixels, sampleType: "float32" },
      slabsOf(pixels),
      alpha,
    );
  }
}

async function openValues(job: Job, split: Split): Promise<Input> {
  const storedApart = { mask: undefined, flat: undefined, dark: undefined };
  if (!split.copy) return openInput({ ...job, settings: { ...job.settings, ...storedApart } });
  const stored = await openStored(partsFile(job, split, "input.npy"));
  const { axes, quantum, implied, spacing, voxelSize } = split.copy;
  return { ...stored, outline: { ...stored.outline, spacing, voxelSize }, axes, quantum, implied, notes: [] };
}

/** The input of a part. */
export async function openCopy(job: Job, split: Split): Promise<Input> {
  const input = await openValues(job, split);
  const open = (path: string) => (existsSync(path) ? openStored(path) : undefined);
  const [mask, alpha] = [await open(partsFile(job, split, "mask.npy")), await open(partsFile(job, split, "alpha.npy"))];
  return {
    ...input,
    estimate: received(split.estimate),
    scan: storedScan(job, split),
    mask: mask && { under: mask.read, remarks: () => ({ notes: [], warnings: [] }) },
    alpha: alpha && ((box: Box) => alpha.read(withOneChannel(box, input.axes))),
  };
}
