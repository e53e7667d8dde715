// The hidden folder beside an output, in which its parts wait to be joined.
import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { onFile } from "../files/faults.ts";
import { destinationOf, hiddenBeside } from "../files/paths.ts";
import { DRAFT_ENDING } from "../files/write.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";

const PARTS_ENDING = ".parts";

export function partsFolder({ output }: Job, { key }: Pick<Split, "key">): string {
  return hiddenBeside(destinationOf(output), key + PARTS_ENDING);
}

export const copyPath = (job: Job, split: Pick<Split, "key">): string => join(partsFolder(job, split), "input.npy");
/** What the input is besides its values, which spares decoding it again. */
export const outlinePath = (job: Job, split: Pick<Split, "key">): string => join(partsFolder(job, split), "outline");
export const valuesPath = (job: Job, split: Split, index: number): string =>
  join(partsFolder(job, split), `${index}.npy`);
/** Written after the values, so that it marks the part as finished. */
export const reportPath = (job: Job, split: Split, index: number): string =>
  join(partsFolder(job, split), `${index}.json`);

export const isStored = (job: Job, split: Split, index: number): boolean => existsSync(reportPath(job, split, index));

/** Removes the drafts and parts that belong to these outputs. Call it once they are finished. */
export function sweep(outputs: readonly string[]): void {
  const starts = new Set(outputs.map((output) => hiddenBeside(destinationOf(output), "")));
  const length = basename(hiddenBeside("", "")).length;
  for (const folder of new Set([...starts].map((start) => dirname(start)))) {
    for (const name of existsSync(folder) ? readdirSync(folder) : []) {
      if (!starts.has(join(folder, name.slice(0, length)))) continue;
      // Renamed first, so that another shard sees all the parts or none.
      const [path, doomed] = [join(folder, name), join(folder, name.replace(PARTS_ENDING, DRAFT_ENDING))];
      onFile("remove", path, () => {
        try {
          renameSync(path, doomed);
        } catch (error) {
          if (existsSync(path)) throw error;
        }
        rmSync(doomed, { recursive: true, force: true });
      });
    }
  }
}
