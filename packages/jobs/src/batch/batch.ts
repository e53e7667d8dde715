// Sees jobs through: each is started, and if it comes back divided, its parts are solved and joined.
import { existsSync } from "node:fs";
import { sizeOf } from "@csalsa/core";
import type { Job } from "../request/job.ts";
import type { Order, Reply, Split } from "../request/orders.ts";
import { isStored, partsFolder, sweep } from "../tiles/folder.ts";
import { extentOf, partCount } from "../tiles/geometry.ts";
import type { Report } from "../task/report.ts";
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

export type Outcome = { readonly job: Job } & (
  | { readonly kind: "done"; readonly report: Report; readonly skipped: boolean }
  | { readonly kind: "failed"; readonly message: string }
  /** Interrupted, or waiting for other shards. */
  | { readonly kind: "unfinished" }
);

type Ending = Reply | { readonly kind: "unfinished" };

export class Batch {
  private readonly gate: Gate;
  private readonly interrupted: Promise<void>;
  private finished = 0;
  /** In jobs: the work done, and the work that was there to do. */
  private done = 0;
  private total = 0;

  constructor(private readonly options: BatchOptions) {
    const { runner, memory, signal } = options;
    this.gate = new Gate(runner.width, runner.local ? memory : Infinity);
    this.interrupted = new Promise((resolve) =>
      signal.aborted ? resolve() : signal.addEventListener("abort", () => resolve()),
    );
  }

  /** Closes the runner when it is done. `first` is the split of the only job, if the caller has made it already. */
  async run(jobs: readonly Job[], first?: Split): Promise<Outcome[]> {
    const outcomes = jobs.map((job): Outcome => ({ job, kind: "unfinished" }));
    const queue = jobs.entries();
    this.total = jobs.length;
    const lane = async (): Promise<void> => {
      for (const [position, job] of queue) {
        const ending = await (first ? this.finishParts(job, first) : this.finish(job));
        if (ending.kind === "done" || ending.kind === "failed") outcomes[position] = { job, ...ending };
        this.finished++;
        this.advance(0);
      }
    };
    try {
      await Promise.race([Promise.all(Array.from({ length: this.options.runner.width }, lane)), this.interrupted]);
    } finally {
      await this.options.runner.close();
    }
    sweep(outcomes.flatMap(({ kind, job }) => (kind === "done" ? [job.output, stampPath(job.output)] : [])));
    return outcomes;
  }

  private advance(share: number, parts?: BatchProgress["parts"]): void {
    this.done += share;
    if (this.options.signal.aborted) return;
    this.options.onProgress?.({ fraction: this.total > 1e-9 ? this.done / this.total : 1, jobs: this.finished, parts });
  }

  private send(order: Order, bytes: number, wanted: () => boolean = () => true): Promise<Ending> {
    const { runner, signal } = this.options;
    return this.gate.pass(bytes, async () => {
      const reply = signal.aborted || !wanted() ? undefined : await runner.run(order);
      return reply && !signal.aborted ? reply : { kind: "unfinished" };
    });
  }

  private async finish(job: Job): Promise<Ending> {
    const { runner, memory, stamp, force = false } = this.options;
    const start = (share: number): Promise<Ending> =>
      this.send({ version: 1, kind: "start", job, memory, share, stamp, force }, share);
    let reply = await start(runner.local ? Math.floor(memory / runner.width) : memory);
    if (reply.kind === "large") reply = await start(reply.bytes);
    if (reply.kind === "split") return this.finishParts(job, reply.split);
    if (reply.kind === "done" && !reply.skipped) this.done++;
    else this.total--;
    return reply;
  }

  /** The time limit is for the whole job. Each round of parts gets an equal share, so that none is left unsolved. */
  private withShareOfTime(job: Job, { bytes }: Split, count: number): Job {
    const { runner, memory } = this.options;
    const { timeLimit } = job.settings;
    if (!timeLimit || !runner.local) return job;
    const rounds = Math.ceil(count / Math.max(1, Math.min(runner.width, Math.floor(memory / bytes))));
    return { ...job, settings: { ...job.settings, timeLimit: timeLimit / rounds } };
  }

  private async finishParts(job: Job, split: Split): Promise<Ending> {
    const { stamp, shard } = this.options;
    const all = [...Array(partCount(split.tiling)).keys()];
    const mine = all.filter((index) => inShard(index, shard) && !isStored(job, split, index));
    // A thread keeps the plan of its last problem, so parts of one shape go together.
    mine.sort((a, b) => sizeOf(extentOf(split.tiling, b).shape) - sizeOf(extentOf(split.tiling, a).shape));
    this.total -= 1 - mine.length / all.length;
    const timed = this.withShareOfTime(job, split, mine.length);
    let [stored, fault]: [number, Ending?] = [all.length - mine.length];
    await Promise.all(
      mine.map(async (index) => {
        const reply = await this.send(
          { version: 1, kind: "part", job: timed, split, index },
          split.bytes,
          () => !fault,
        );
        if (reply.kind !== "stored") fault ??= reply;
        this.advance(1 / all.length, [++stored, all.length]);
      }),
    );
    if (fault) return fault;
    if (shard && !all.every((index) => isStored(job, split, index))) return { kind: "unfinished" };
    const reply = await this.send({ version: 1, kind: "join", job, split, stamp }, split.bytes);
    // Two shards that end together both join, and the faster one takes the parts away.
    return shard && reply.kind === "failed" && !existsSync(partsFolder(job, split)) ? { kind: "unfinished" } : reply;
  }
}
