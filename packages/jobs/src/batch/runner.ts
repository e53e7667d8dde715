import { availableParallelism } from "node:os";
import { complaintOf } from "../request/complaint.ts";
import type { Order, Reply } from "../request/orders.ts";
import { type Attendance, perform } from "./perform.ts";

/** Somewhere to have orders carried out. */
export interface Runner {
  /** How many orders it takes at once. */
  readonly width: number;
  /** Whether they share this machine's memory. */
  readonly local: boolean;
  run(order: Order): Promise<Reply>;
  /** Gives up whatever is unfinished, so that every `run` soon ends. */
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

/** A pool of threads, each started when it is first needed. A `service` is told when a thread fails between orders. */
export async function poolRunner(
  width: number,
  service?: { root: string; onError(error: Error): void },
): Promise<Runner> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Order, Reply>({
    // An entry of its own in tsdown.config.ts, built from thread.ts.
    filename: new URL("./cli-thread.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: width,
    // A thread that a local run leaves idle gives its memory back, which joining the tiles needs.
    idleTimeout: service ? 60_000 : 200,
    // A thread that waits on an atomic cannot finish collecting garbage.
    atomics: "disabled",
    workerData: { threads: width > 1 ? 1 : undefined, root: service?.root } satisfies ThreadOptions,
  });
  pool.on("error", (error) => service?.onError(error));
  const failure = (error: Error): Reply => ({
    kind: "failed",
    message: complaintOf(error) ?? `its thread ended: ${error.message}`,
  });
  return { width, local: true, run: (order) => pool.run(order).catch(failure), close: () => pool.destroy() };
}

/**
 * One worker is this thread, which saves starting another. So is the start of a `lone` job: if it is one problem, it
 * then has all the cores, shows its iterations and can be interrupted with a result.
 */
export function localRunner(width: number, signal: AbortSignal, lone?: Attendance): Runner {
  let pool: Promise<Runner> | undefined;
  async function run(order: Order): Promise<Reply> {
    if (lone && order.kind === "start") return perform(order, { ...lone, signal });
    return width === 1 ? perform(order, { signal }) : (await (pool ??= poolRunner(width))).run(order);
  }
  return { width, local: true, run, close: async () => (await pool)?.close() };
}
