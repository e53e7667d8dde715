// The hidden folder beside an output, in which its parts wait to be joined.
import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { onFile } from "../files/faults.ts";
import { destinationOf, hiddenBeside } from "../files/paths.ts";
import { DRAFT_ENDING } from "../files/write.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";

const PARTS_ENDING = ".parts";

export type Keyed = Pick<Split, "key">;

export const partsFolder = (job: Job, { key }: Keyed): string =>
  hiddenBeside(destinationOf(job.output), key + PARTS_ENDING);

/**
 * A file of that folder: a copy of the input's values; the rest of the input, which spares decoding it again; for
 * slices its mask and alpha or its scan, and for tiles why each value is left out; the values of a part; or its report,
 * which is written after them and so marks the part as finished.
 */
export const partsFile = (
  job: Job,
  split: Keyed,
  name: `${"input" | "mask" | "alpha" | "left-out"}.npy` | "outline" | "scan" | `${number}.${"npy" | "json"}`,
): string => join(partsFolder(job, split), name);

export const isStored = (job: Job, split: Keyed, index: number): boolean =>
  existsSync(partsFile(job, split, `${index}.json`));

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
