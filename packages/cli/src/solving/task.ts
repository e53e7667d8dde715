import { InputError } from "@csalsa/core";
import {
  asTile,
  checkOutputs,
  companionsOf,
  compose,
  defaultMemory,
  divide,
  extentOf,
  filesWritten,
} from "@csalsa/jobs";
import { inputsOf, isFolder, isTiled, type Job, loadBatches, makeFolder, openInput, openStored } from "@csalsa/jobs";
import { type Request, requireFits, type Split, storageOf, type TaskName, workOf } from "@csalsa/jobs";
import { explain } from "@csalsa/solvers";
import { concludeMany, concludeOne, runBatch } from "./batch.ts";
import { checkOutputFlags, solveInTerminal } from "./conclude.ts";
import { requestOf, type TaskFlags } from "../flags/task.ts";
import { say } from "../terminal/print.ts";
import { withTaskFlags } from "../terminal/wording.ts";

/** Explains the job, or its first tile or slice. */
async function explainFirst(job: Omit<Job, "output">, memory: number): Promise<string> {
  const input = await openInput(job);
  const { tiling } = await divide(job, input, memory);
  const box = tiling && extentOf(tiling, 0);
  const { task, settings } = tiling && isTiled(tiling) ? asTile(job) : job;
  // The method does not depend on σ, whose estimate may need a long fit.
  const sigma = settings.sigma ?? (settings.noise === "poisson" || settings.epsilon !== undefined ? undefined : 1);
  return explain((await compose({ task, settings: { ...settings, sigma } }, input, box)).task.problem);
}

/** Solves a job here if it is one problem, and else returns its parts. */
async function solveOrSplit(job: Job, memory: number, flags: TaskFlags): Promise<Split | undefined> {
  const input = await openInput(job);
  requireFits(storageOf(job, input).outline, { output: job.output, sampleType: flags.sampleType });
  const { tiling, bytes } = await divide(job, input, memory);
  if (tiling) return (await loadBatches()).split(job, input, tiling, bytes, memory);
  if ((flags.shard?.index ?? 1) === 1) {
    const explanation = flags.explain ? await explainFirst(job, memory) : undefined;
    await solveInTerminal(await workOf(job, input), job.output, flags, explanation);
  } else if (!flags.quiet) say("This is one problem, which the first shard solves.");
  return undefined;
}

async function runOne(request: Request, input: string, memory: number, flags: TaskFlags): Promise<void> {
  checkOutputFlags(flags, inputsOf({ ...request, input }));
  if (flags.output === undefined) return console.log(await explainFirst({ ...request, input }, memory));
  const job = { ...request, input, output: flags.output };
  const split = flags.queue ? undefined : await solveOrSplit(job, memory, flags);
  if (!split && !flags.queue) return;
  if (flags.explain) console.log(await explainFirst(job, memory));
  concludeOne(await runBatch([job], memory, flags, split), flags);
}

async function runMany(
  request: Request,
  names: string[],
  folder: string,
  memory: number,
  flags: TaskFlags,
): Promise<void> {
  const { jobsFor, inShard } = await loadBatches();
  const all = jobsFor(request, names, folder, flags.format);
  // A kernel that cannot be read would fail every job in turn.
  for (const name of inputsOf(all[0]).slice(1)) await openStored(name);
  makeFolder(folder);
  const outputs = all.flatMap(({ output }) => filesWritten(output));
  checkOutputs(flags.report ? [...outputs, flags.report] : outputs, all.flatMap(inputsOf));
  if (flags.explain) console.log(await explainFirst(all[0], memory));
  const jobs = all.filter((_, position) => inShard(position, flags.shard));
  concludeMany(await runBatch(jobs, memory, { ...flags, shard: undefined }), folder, flags);
}

async function run(task: TaskName, names: string[], flags: TaskFlags): Promise<void> {
  const request = requestOf(task, flags);
  const memory = flags.memory ?? defaultMemory();
  if (flags.outDir !== undefined) return runMany(request, names, flags.outDir, memory, flags);
  if (names.length === 1 && !isFolder(names[0])) return runOne(request, names[0], memory, flags);
  const subject = names.length > 1 ? `there are ${names.length} inputs` : `${names[0]} is a folder`;
  throw new InputError(`${subject}, so say where the results go with --out-dir FOLDER, in place of -o`);
}

export async function runTask(task: TaskName, names: string[], flags: TaskFlags): Promise<void> {
  try {
    await run(task, names, flags);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const files = [...names, flags.output, flags.outDir, flags.report, ...Object.values(companionsOf(flags))];
    throw new InputError(withTaskFlags(error.message, files.filter((name) => !!name) as string[]), { cause: error });
  }
}
