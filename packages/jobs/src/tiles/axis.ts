// One axis of rotation for all the slices of a stack, stored for its parts with the angles and the flat and dark fields.
import { existsSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { findAxis } from "@csalsa/imaging";
import { readBytes } from "../files/read.ts";
import { writeAtomically } from "../files/write.ts";
import type { Job } from "../request/job.ts";
import { toLibrary } from "../task/axes.ts";
import { problemAxes, sharedOptions } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { type Scan, scanOptions, thinned } from "../task/scan.ts";
import { type Keyed, partsFile } from "./folder.ts";
import { extentOf, partCount, type Tiling } from "./geometry.ts";

/** The slices that are looked at, evenly spread. Some may show only air. */
const SAMPLES = 8;

export async function storeScan(job: Job, keyed: Keyed, input: Input, tiling: Tiling): Promise<void> {
  const [shared, count] = [await sharedOptions(job, input), Math.min(SAMPLES, partCount(tiling))];
  const samples = [];
  for (let k = 0; k < count; k++) {
    const box = extentOf(tiling, Math.floor(((k + 0.5) * partCount(tiling)) / count));
    const y = toLibrary(input.read(box), problemAxes(job, input));
    const options = { ...shared, ...(await scanOptions(job, input, box, y.shape)) };
    samples.push({ sinogram: thinned(y, job.settings.every), options });
  }
  const scan: Scan = { ...input.scan, axis: findAxis(samples) };
  writeAtomically([{ path: partsFile(job, keyed, "scan"), contents: serialize(scan) }]);
}

export function storedScan(job: Job, keyed: Keyed): Scan | undefined {
  const path = partsFile(job, keyed, "scan");
  return existsSync(path) ? deserialize(readBytes(path)) : undefined;
}
