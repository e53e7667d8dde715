import { existsSync } from "node:fs";
import { deserialize } from "node:v8";
import { sizeOf, type Tensor, zeros } from "@csalsa/core";
import { formatOfName } from "@csalsa/io";
import { addInto, type Box, overlapOf, wholeOf, within } from "../files/blocks.ts";
import { writeNpyBlocks } from "../files/npy-blocks.ts";
import { readBytes } from "../files/read.ts";
import { openStored } from "../files/stored.ts";
import { writePicture } from "../files/write.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { parseReport, type Report } from "../request/report.ts";
import { toLibrary } from "../task/axes.ts";
import { type Input, openInput } from "../task/input.ts";
import { resultAxes, resultShape, storageOf } from "../task/result.ts";
import { partsFile } from "./folder.ts";
import { coresOf, extentOf, neighboursOf, scaledTo, supportOf, weigh } from "./geometry.ts";
import { combine } from "./report.ts";

async function describedInput(job: Job, split: Split): Promise<Pick<Input, "outline" | "axes">> {
  const path = partsFile(job, split, "outline");
  return split.copy && existsSync(path)
    ? { outline: deserialize(readBytes(path)), axes: split.copy.axes }
    : openInput(job);
}

/** Writes the output from the stored parts. A .npy file is written a part at a time. */
export async function join(job: Job, split: Split): Promise<Report> {
  const { outline: given, axes } = await describedInput(job, split);
  const { outline, pictureOf } = storageOf(job, { outline: given, axes });
  const shape = resultShape(job, given.shape, axes);
  const tiling = scaledTo(split.tiling, shape);
  const cores = coresOf(tiling);
  const parts = cores.map((_, index) =>
    parseReport(new TextDecoder().decode(readBytes(partsFile(job, split, `${index}.json`)))),
  );
  const { field, layout, alpha } = outline;
  const { sampleType, quality } = job.settings;

  /** The result within a box, from the parts that reach into it. */
  async function blend(box: Box, indices: readonly number[]): Promise<Tensor> {
    const sum = zeros({ field, shape: box.shape });
    for (const index of indices) {
      const [extent, shared] = [extentOf(tiling, index), overlapOf(box, supportOf(tiling, index))];
      const block = (await openStored(partsFile(job, split, `${index}.npy`))).read(within(extent, shared));
      weigh(tiling, index, shared.start, block);
      addInto(sum, within(box, shared).start, block);
    }
    return sum;
  }

  // A colour picture has its channels first, but goes into a .npy file with them last.
  if (formatOfName(job.output) === "npy" && !alpha && !layout?.startsWith("colour")) {
    const file = { path: job.output, field, sampleType, shape, statedShape: outline.shape };
    const clipped = await writeNpyBlocks(file, cores, (core, index) => blend(core, neighboursOf(tiling, index)));
    return combine(job, split, parts, clipped ? [`${clipped} of ${sizeOf(shape)} values were clipped.`] : []);
  }
  const whole = await blend(wholeOf(shape), [...cores.keys()]);
  const notes = await writePicture(job.output, pictureOf(toLibrary(whole, resultAxes(job, axes))), {
    sampleType,
    quality,
  });
  return combine(job, split, parts, notes);
}
