import { randomUUID } from "node:crypto";
import { basename, dirname, join, relative, sep } from "node:path";
import { InputError } from "@csalsa/core";
import type { Runner } from "../batch/runner.ts";
import { destinationOf, isUnder } from "../files/paths.ts";
import { complaintOf } from "../request/complaint.ts";
import { decodeAs } from "../request/decode.ts";
import { type Reply, ReplyCodec } from "../request/orders.ts";
import { addressOf, connect, QUEUE_NAME, within } from "./redis.ts";
import { renamed } from "./rename.ts";

/** Orders in the queue at once: enough for many workers. */
const WIDTH = 512;
const CHECK_MILLISECONDS = 2000;
const PATIENCE_MILLISECONDS = 15_000;
/** How long Redis keeps what a submitter that was killed leaves behind. */
const KEPT_SECONDS = 7 * 24 * 3600;

export interface SubmitOptions {
  readonly url: string;
  /** If given, paths are sent relative to this folder, which workers may have mounted elsewhere. */
  readonly root?: string;
  /** Called once if no worker is listening. */
  readonly onIdle?: () => void;
}

function pathForWorkers(path: string, root?: string): string {
  // A link keeps its own name, whose extension says what to write.
  const absolute = join(destinationOf(dirname(path)), basename(path));
  if (root === undefined) return absolute;
  const folder = destinationOf(root);
  if (isUnder(folder, absolute)) return `./${relative(folder, absolute).replaceAll(sep, "/")}`;
  throw new InputError(`${path} is outside --root ${root}`);
}

function replyOf(value: unknown): Reply {
  try {
    return decodeAs(ReplyCodec, "the worker's reply", value);
  } catch (error) {
    return { kind: "failed", message: complaintOf(error)! };
  }
}

/** Has orders carried out by the workers of a BullMQ queue. */
export async function queueRunner({ url, root, onIdle }: SubmitOptions): Promise<Runner> {
  const { bullmq, connection } = await connect(url);
  const queue = new bullmq.Queue(QUEUE_NAME, { connection }).on("error", () => {});
  // From the start of the stream, so that no reply can come before we listen.
  const events = new bullmq.QueueEvents(QUEUE_NAME, { connection, lastEventId: "0-0" }).on("error", () => {});
  const pending = new Map<string, { resolve(reply: Reply): void; reject(error: Error): void }>();
  const settle = (id: string, value: unknown, fault?: string): void =>
    pending.get(id)?.resolve(fault ? { kind: "failed", message: fault } : replyOf(value));
  events.on("completed", ({ jobId, returnvalue }) => settle(jobId, returnvalue));
  events.on("failed", ({ jobId, failedReason }) => settle(jobId, undefined, failedReason));

  /** Redis trims the stream of events, so a reply also stays with its job until it has been read. */
  async function collectMissed(): Promise<void> {
    for (const id of await queue.getRanges(["completed", "failed"], 0, -1)) {
      const job = pending.has(id) && (await queue.getJob(id));
      if (job) settle(id, job.returnvalue, job.failedReason);
    }
  }

  // A Redis that restarts without its data has lost our orders, and this mark with them.
  const mark = `${QUEUE_NAME}:submitter:${randomUUID()}`;
  await connection.set(mark, "", "EX", KEPT_SECONDS);
  let lost: Error | undefined;
  async function check(): Promise<void> {
    try {
      if (!(await within(PATIENCE_MILLISECONDS, connection.expire(mark, KEPT_SECONDS))))
        throw new Error("it has lost its data");
      await collectMissed();
    } catch (cause) {
      lost = new InputError(
        `cannot go on with Redis at ${addressOf(url)}: ${(cause as Error).message}. A rerun skips what is finished`,
      );
      for (const { reject } of pending.values()) reject(lost);
    }
  }
  const watchdog = setInterval(check, CHECK_MILLISECONDS);
  // Some hosted servers do not let us list their clients.
  if ((await queue.getWorkersCount().catch(() => NaN)) === 0) onIdle?.();
  const kept = { age: KEPT_SECONDS };

  return {
    width: WIDTH,
    local: false,
    async run(order) {
      if (lost) throw lost;
      const [jobId, job] = [randomUUID(), renamed(order.job, (path) => pathForWorkers(path, root))];
      const reply = await new Promise<Reply>((resolve, reject) => {
        pending.set(jobId, { resolve, reject });
        queue.add(order.kind, { ...order, job }, { jobId, removeOnComplete: kept, removeOnFail: kept }).catch(reject);
      });
      void Promise.allSettled([queue.remove(jobId)]).then(() => pending.delete(jobId));
      return reply.kind === "done" ? { ...reply, report: { ...reply.report, output: order.job.output } } : reply;
    },
    async close() {
      clearInterval(watchdog);
      const withdrawn = Promise.allSettled([
        connection.del(mark),
        ...[...pending.keys()].map((id) => queue.remove(id)),
      ]);
      await within(CHECK_MILLISECONDS, withdrawn).catch(() => {});
      await within(CHECK_MILLISECONDS, Promise.all([events.close(), queue.close()])).catch(() => {});
      connection.disconnect();
      lost ??= new InputError("the run has ended");
      for (const { resolve } of pending.values()) resolve({ kind: "failed", message: "it was withdrawn" });
    },
  };
}
