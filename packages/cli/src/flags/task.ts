import { InputError } from "@csalsa/core";
import type { Request, Settings, Shard, TaskName } from "@csalsa/jobs";
import type { SolveFlags } from "./parsers.ts";
import { flagOf } from "../terminal/wording.ts";

export interface TaskFlags extends SolveFlags, Readonly<Settings> {
  readonly outDir?: string;
  readonly format?: string;
  readonly force?: boolean;
  readonly memory?: number;
  readonly workers?: number;
  readonly shard?: Shard;
  readonly queue?: string;
  readonly root?: string;
}

/** Listed as a record, so that the compiler keeps the list whole. */
const NO_SETTING: Record<Exclude<keyof TaskFlags, keyof Settings>, true> = {
  ...{ output: true, report: true, explain: true, quiet: true, outDir: true, format: true, force: true },
  ...{ memory: true, workers: true, shard: true, queue: true, root: true },
};

/** The flags that shape the result, without those that say where and how it is computed. */
export function requestOf(task: TaskName, flags: TaskFlags): Request {
  if (task === "deblur" && flags.psf === undefined) {
    throw new InputError("say what the blur is, as in --psf gaussian:1.5 or --psf kernel.png");
  }
  if (flags.root !== undefined && flags.queue === undefined)
    throw new InputError("--root is for --queue, which is not given");
  const empty = Object.entries(flags).find(([, value]) => value === "");
  if (empty) throw new InputError(`the value of ${flagOf(empty[0])} is empty`);
  return { task, settings: Object.fromEntries(Object.entries(flags).filter(([name]) => !(name in NO_SETTING))) };
}
