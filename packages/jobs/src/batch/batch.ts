// Sees jobs through: each is started, and if it comes back divided, its parts are solved and joined.
import { existsSync } from "node:fs";
import { sizeOf } from "@csalsa/core";
import type { Job } from "../request/job.ts";
import type { Order, Reply, Split } from "../request/orders.ts";
import { afterEstimate } from "../task/kernel.ts";
import { isStored, partsFolder, sweep } from "../tiles/folder.ts";
import { extentOf, partCount } from "../tiles/geometry.ts";
import { Gate } from "./gate.ts";
import type { Runner } from "./runner.ts";
import { stampPath } from "./stamps.ts";

/** Every `count`-th piece of work, from number `index` on, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const inShard = (position: number, shard?: Shard): boolean =>
  !shard || position % shard.count === shard.index - 1;

export interface BatchOptions {
  readonly runner: Runner;
  /** In bytes: for all workers together if they are local, else for each. */
  readonly memory: number;
  /** Whether to stamp outputs, and to skip those that an earlier run finished. */
  readonly stamp: boolean;
  readonly force?: boolean;
  /** Which of a job's parts to solve. The shard that finds all parts stored joins them. */
  readonly shard?: Shard;
  readonly signal: AbortSignal;
  readonly onProgress?: (progress: BatchProgress) => void;
}

export interface BatchProgress {
  /** Of the work that was left to do. */
  readonly fraction: number;
  readonly jobs: number;
  /** Stored and in all, of the job that last finished a part. */
  readonly parts?: readonly [number, number];
}

/** Interrupted, or left to other shards: some of its parts, or all of it if it is `undivided`. */
type Ending = Reply | { readonly kind: "unfinished"; readonly undivided?: true };

export type Outcome = { readonly job: Job } & Extract<Ending, { kind: "done" | "failed" | "unfinished" }>;

/** The time limit is for the whole job. Each round of parts gets an equal share, so that none is left unsolved. */
function withShareOfTime(job: Job, { bytes }: Split, count: number, { runner, memory }: BatchOptions): Job {
  const { timeLimit } = job.settings;
  if (!timeLimit || !runner.local) return job;
  const rounds = Math.ceil(count / Math.max(1, Math.min(runner.width, Math.floor(memory / bytes))));
  return { ...job, settings: { ...job.settings, timeLimit: timeLimit / rounds } };
}

/** Closes the runner when it is done or interrupted. */
export async function runBatch(jobs: readonly Job[], options: BatchOptions): Promise<Outcome[]> {
  const { runner, memory, stamp, force = false, shard, signal, onProgress } = options;
  const gate = new Gate(runner.width, runner.local ? memory : Infinity);
  // In jobs: those that have ended, the work done, and the work that was there to do.
  let [ended, done, total] = [0, 0, jobs.length];

  function advance(share: number, parts?: BatchProgress["parts"]): void {
    done += share;
    if (!signal.aborted) onProgress?.({ fraction: total > 1e-9 ? done / total : 1, jobs: ended, parts });
  }

  const send = (order: Order, bytes: number, wanted = () => true): Promise<Ending> =>
    gate.pass(bytes, async () => {
      const reply = signal.aborted || !wanted() ? undefined : await runner.run(order);
      return reply && (reply.kind === "done" || !signal.aborted) ? reply : { kind: "unfinished" };
    });

  async function finish(job: Job): Promise<Ending> {
    const start = (share: number): Promise<Ending> =>
      send({ version: 1, kind: "start", job, memory, share, stamp, force }, share);
    // A job that is one problem belongs to the first shard. The others offer it no room.
    const first = inShard(0, shard);
    let reply = await start(first ? Math.floor(memory / (runner.local ? Math.min(runner.width, jobs.length) : 1)) : 1);
    if (reply.kind === "large") reply = first ? await start(reply.bytes) : { kind: "unfinished", undivided: true };
    if (reply.kind === "split") return finishParts(job, reply.split);
    if (reply.kind === "done" && !reply.skipped) done++;
    else total--;
    return reply;
  }

  async function finishParts(job: Job, split: Split): Promise<Ending> {
    const all = [...Array(partCount(split.tiling)).keys()];
    const mine = all.filter((index) => inShard(index, shard) && !isStored(job, split, index));
    // A thread keeps the plan of its last problem, so parts of one shape go together.
    mine.sort((a, b) => sizeOf(extentOf(split.tiling, b).shape) - sizeOf(extentOf(split.tiling, a).shape));
    total -= 1 - mine.length / all.length;
    const timed = withShareOfTime(afterEstimate(job, split.estimate), split, mine.length, options);
    let [stored, fault]: [number, Ending?] = [all.length - mine.length];
    await Promise.all(
      mine.map(async (index) => {
        const reply = await send({ version: 1, kind: "part", job: timed, split, index }, split.bytes, () => !fault);
        if (reply.kind !== "stored") fault ??= reply;
        advance(1 / all.length, [++stored, all.length]);
      }),
    );
    if (fault) return fault;
    if (shard && !all.every((index) => isStored(job, split, index))) return { kind: "unfinished" };
    const reply = await send({ version: 1, kind: "join", job, split, stamp }, split.bytes);
    // Two shards that end together both join, and the faster one takes the parts away.
    return shard && reply.kind === "failed" && !existsSync(partsFolder(job, split)) ? { kind: "unfinished" } : reply;
  }

  const outcomes: Outcome[] = [];
  const waiting = jobs.entries();
  async function lane(): Promise<void> {
    for (const [position, job] of waiting) {
      outcomes[position] = { job, ...(await finish(job)) } as Outcome;
      ended++;
      advance(0);
    }
  }

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= runner.close());
  signal.addEventListener("abort", close);
  await Promise.all(Array.from({ length: runner.width }, lane)).finally(close);
  sweep(outcomes.flatMap(({ kind, job }) => (kind === "done" ? [job.output, stampPath(job.output)] : [])));
  return outcomes;
}
