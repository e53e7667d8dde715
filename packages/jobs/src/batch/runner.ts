import { availableParallelism } from "node:os";
import { complaintOf } from "../request/complaint.ts";
import type { Order, Reply } from "../request/orders.ts";
import { perform } from "./perform.ts";

/** Somewhere to have orders carried out. */
export interface Runner {
  /** How many orders it takes at once. */
  readonly width: number;
  /** Whether they share this machine's memory. */
  readonly local: boolean;
  run(order: Order): Promise<Reply>;
  /** Gives up whatever is unfinished. */
  close(): Promise<void>;
}

/** A thread keeps its working memory between problems, so each must have room for a tile of the usual size. */
const BYTES_PER_WORKER = 384 * 2 ** 20;

export function workersFor(memory: number, asked: number = availableParallelism()): number {
  return Math.max(1, Math.min(asked, Math.floor(memory / BYTES_PER_WORKER)));
}

export interface ThreadOptions {
  /** For each problem, unless its job says otherwise. */
  readonly threads?: number;
  /** The folder outside which the thread opens nothing. */
  readonly root?: string;
}

/** A pool of threads, each started when it is first needed. */
export async function poolRunner(width: number, root?: string): Promise<Runner> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Order, Reply>({
    // An entry of its own in tsdown.config.ts, built from thread.ts.
    filename: new URL("./cli-thread.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: width,
    // A thread that a local run leaves idle gives its memory back, which joining the tiles needs.
    idleTimeout: root === undefined ? 200 : 60_000,
    // A thread that waits on an atomic cannot finish collecting garbage.
    atomics: "disabled",
    workerData: { threads: width > 1 ? 1 : undefined, root } satisfies ThreadOptions,
  });
  pool.on("error", () => {});
  const failure = (error: Error): Reply => ({
    kind: "failed",
    message: complaintOf(error) ?? `its thread ended: ${error.message}`,
  });
  return { width, local: true, run: (order) => pool.run(order).catch(failure), close: () => pool.destroy() };
}

/** Runs in this thread if there is to be one worker, which saves starting another. */
export async function localRunner(width: number, signal: AbortSignal): Promise<Runner> {
  if (width > 1) return poolRunner(width);
  return { width, local: true, run: (order) => perform(order, undefined, { signal }), close: async () => {} };
}
