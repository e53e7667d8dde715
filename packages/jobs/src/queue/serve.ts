import { resolve } from "node:path";
import { InputError } from "@csalsa/core";
import { poolRunner } from "../batch/runner.ts";
import { isFolder } from "../files/read.ts";
import { decodeAs } from "../request/decode.ts";
import { type Order, OrderCodec, type Reply } from "../request/orders.ts";
import { addressOf, connect, QUEUE_NAME } from "./redis.ts";
import { renamed } from "./rename.ts";

/** Orders run in other threads, so the lock is renewed on time and can be short. A dead worker's order waits this long. */
const LOCK_MILLISECONDS = 6000;
/** An order that has ended this many workers is given up. */
const MAX_STALLS = 3;

export interface ServeOptions {
  readonly url: string;
  readonly root: string;
  readonly workers: number;
  /** Ends the service once the orders in hand are finished. */
  readonly signal: AbortSignal;
  readonly log: (line: string) => void;
  /** For faults of the service itself. Those of an order go to its submitter. */
  readonly warn: (line: string) => void;
}

const titleOf = (order: Order): string =>
  `${order.job.task} ${order.job.input}${order.kind === "part" ? `, part ${order.index + 1}` : order.kind === "join" ? ", joining" : ""}`;

/** Carries out the orders of a queue, reading and writing only under `root`. End the process afterwards. */
export async function serve({ url, root, workers, signal, log, warn }: ServeOptions): Promise<void> {
  if (!isFolder(root)) throw new InputError(`--root must be a folder, but ${root} is not`);
  const { bullmq, connection } = await connect(url);
  let [connected, lastFault] = [true, ""];
  // BullMQ retries several times a second, and without Redis everything fails.
  function onError({ message }: Error): void {
    if (connected && message !== lastFault) warn(`Error: ${(lastFault = message)}`);
  }
  const pool = await poolRunner(workers, { root, onError });
  async function handle({ data }: { data: unknown }): Promise<Reply> {
    const order = decodeAs(OrderCodec, "the order", data);
    log(`Began ${titleOf(order)}`);
    const reply = await pool.run({ ...order, job: renamed(order.job, (path) => resolve(root, path)) });
    if (reply.kind === "failed") log(`Failed ${titleOf(order)}: ${reply.message}`);
    else log(`${reply.kind === "split" ? "Divided" : "Finished"} ${titleOf(order)}`);
    return reply;
  }
  const worker = new bullmq.Worker(QUEUE_NAME, handle, {
    connection,
    concurrency: workers,
    lockDuration: LOCK_MILLISECONDS,
    lockRenewTime: LOCK_MILLISECONDS / 4,
    stalledInterval: LOCK_MILLISECONDS / 4,
    maxStalledCount: MAX_STALLS,
  });
  worker.on("error", onError).on("failed", (_, error) => log(`Refused: ${error.message}`));
  connection.on("reconnecting", () => {
    if (connected) log("Lost Redis; trying again.");
    connected = false;
  });
  connection.on("ready", () => {
    connected = true;
    log("Redis is back.");
  });
  await worker.waitUntilReady();
  log(`Serving ${addressOf(url)} with ${workers} worker${workers === 1 ? "" : "s"}, under ${resolve(root)}`);
  if (!signal.aborted) await new Promise((stop) => signal.addEventListener("abort", stop));
  // Without Redis, BullMQ would wait for ever to hand its results in.
  if (connected) await Promise.race([worker.close(), new Promise((lost) => connection.once("reconnecting", lost))]);
  await pool.close();
}
