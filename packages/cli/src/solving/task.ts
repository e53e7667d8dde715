// From the names and flags of a task's command to jobs, and through to their end.
import { InputError } from "@csalsa/core";
import { allGroups, checkOutputs, companionsOf, declared, defaultMemory, explainJob, filesWritten } from "@csalsa/jobs";
import { inputsOf, inShard, isFolder, type Job, jobsFor, makeFolder, openInput, openStored, pick } from "@csalsa/jobs";
import { dicomFilesIn, type Request, type TaskName, transferOf } from "@csalsa/jobs";
import type { TaskFlags } from "../flags/scale.ts";
import { interruptibly } from "../terminal/interrupt.ts";
import { flagOf, withTaskFlags } from "../terminal/wording.ts";
import { solveJobs } from "./batch.ts";
import { concludeMany, concludeOne } from "./conclude.ts";
import { checkOutputFlags } from "./outputs.ts";

/** The flags that shape the result, without those that say where and how it is computed. */
function requestOf(task: TaskName, flags: TaskFlags): Request {
  if (task === "deblur" && flags.psf === undefined) {
    throw new InputError("say what the blur is, as in --psf gaussian:1.5 or --psf kernel.png");
  }
  if (flags.root !== undefined && flags.queue === undefined)
    throw new InputError("--root is for --queue, which is not given");
  const empty = Object.entries(flags).find(([, value]) => value === "");
  if (empty) throw new InputError(`the value of ${flagOf(empty[0])} is empty`);
  if (flags.invertMask && flags.mask === undefined)
    throw new InputError("--invert-mask is for --mask, which is not given");
  transferOf(flags.transfer);
  // Commander sets every switch that is on by default, but only the presets belong in the stamps of finished outputs.
  const stated = declared(allGroups, task).filter(
    ([name, each]) => each.preset || !(each.default === true && flags[name]),
  );
  return { task, settings: pick(flags, stated) };
}

/** The one job of `-o`. With `--explain` alone, its output is empty. */
function loneJob(request: Request, names: string[], flags: TaskFlags): Job {
  if (names.length > 1 || (isFolder(names[0]) && dicomFilesIn(names[0]).length === 0)) {
    const subject = names.length > 1 ? `there are ${names.length} inputs` : `${names[0]} is a folder`;
    throw new InputError(`${subject}, so say where the results go with --out-dir FOLDER, in place of -o`);
  }
  const job = { ...request, input: names[0], output: flags.output ?? "" };
  checkOutputFlags(flags, inputsOf(job));
  return job;
}

async function jobsInto(folder: string, request: Request, names: string[], flags: TaskFlags): Promise<Job[]> {
  const jobs = jobsFor(request, names, folder, flags.format);
  // A kernel that cannot be read would fail every job in turn.
  for (const name of inputsOf(jobs[0]).slice(1)) await openStored(name);
  makeFolder(folder);
  const outputs = jobs.flatMap(({ output }) => filesWritten(output));
  checkOutputs(flags.report ? [...outputs, flags.report] : outputs, jobs.flatMap(inputsOf));
  return jobs;
}

async function run(request: Request, names: string[], flags: TaskFlags): Promise<void> {
  const { outDir, shard, memory = defaultMemory() } = flags;
  const jobs = outDir === undefined ? [loneJob(request, names, flags)] : await jobsInto(outDir, request, names, flags);
  const opened = flags.explain ? await openInput(jobs[0]) : undefined;
  await interruptibly(async (signal) => {
    if (opened) console.log(await explainJob(request, opened, memory));
    if (flags.output !== undefined) concludeOne(await solveJobs(jobs, { ...flags, memory }, signal, opened), flags);
    if (outDir === undefined) return;
    // Shards share out the inputs here, and so not the tiles of each.
    const mine = jobs.filter((_, position) => inShard(position, shard));
    concludeMany(await solveJobs(mine, { ...flags, memory, shard: undefined }, signal), outDir, flags);
  });
}

export async function runTask(task: TaskName, names: string[], flags: TaskFlags): Promise<void> {
  try {
    await run(requestOf(task, flags), names, flags);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const files = [...names, flags.output, flags.outDir, flags.report, ...Object.values(companionsOf(flags))];
    throw new InputError(withTaskFlags(error.message, files.filter((name) => !!name) as string[]), { cause: error });
  }
}
