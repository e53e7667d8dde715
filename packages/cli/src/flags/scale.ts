// The flags that say where and in what portions a task is computed.
import type { Shard } from "@csalsa/jobs";
import { type Command, Option } from "commander";
import type { SolveFlags } from "./output.ts";
import { bytes, count, shard } from "./parsers.ts";
import { addSettings } from "./settings.ts";

export interface TaskFlags extends SolveFlags {
  readonly outDir?: string;
  readonly format?: string;
  readonly force?: boolean;
  readonly memory?: number;
  readonly workers?: number;
  readonly shard?: Shard;
  readonly queue?: string;
  readonly root?: string;
}

export function addScaleFlags(command: Command): Command {
  const format = new Option("--format <name>", "of those results (default: as each input)");
  const queue = new Option("--queue <url>", "have `csalsa worker` solve them, through redis://host");
  return addSettings(command, "Large and many")
    .addOption(new Option("--out-dir <folder>", "for the results of several inputs or a folder").conflicts("output"))
    .addOption(
      format
        .choices(["png", "tif", "jpg", "webp", "ome.tif", "nii", "nii.gz", "npy", "mat", "cfl"])
        .conflicts("output"),
    )
    .option("--force", "solve again what an earlier run into --out-dir finished")
    .option("--memory <size>", "such as 2G; a larger problem is tiled (default: ¾ of the machine's)", bytes)
    .option("--workers <count>", "problems to solve at once (default: one for each core)", count)
    .option("--shard <i/n>", "do only this share of the inputs, or of one input's tiles or slices", shard)
    .addOption(queue.conflicts("workers"))
    .option("--root <folder>", "with --queue: where this machine has the workers' --root");
}
