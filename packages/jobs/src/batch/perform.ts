// What a worker does with an order, whether it runs in this thread, in a pool or behind a queue.
import { InputError } from "@csalsa/core";
import { inputsOf } from "../task/companions.ts";
import { runOptionsOf, workOf } from "../task/compose.ts";
import { complaintOf } from "../request/complaint.ts";
import { checkOutputs } from "../files/outputs.ts";
import { permitted } from "../files/paths.ts";
import { filesRead } from "../files/read.ts";
import { filesWritten } from "../files/write.ts";
import { openInput } from "../task/input.ts";
import type { Order, Reply } from "../request/orders.ts";
import { divide } from "../tiles/divide.ts";
import { join } from "../tiles/join.ts";
import { solvePart, type Watch } from "../tiles/solve.ts";
import { split } from "../tiles/split.ts";
import { storageOf } from "../task/result.ts";
import { requireFits, solveAndWrite } from "../task/solve.ts";
import { finishedBefore, keyOf, leaveStamp } from "./stamps.ts";

async function start(order: Order & { kind: "start" }, watch: Watch): Promise<Reply> {
  const { job, memory, share, stamp, force } = order;
  const key = stamp ? keyOf(job) : undefined;
  const earlier = key && !force ? finishedBefore(key, job.output) : undefined;
  if (earlier) return { kind: "done", report: earlier, skipped: true };
  const input = await openInput(job);
  const target = { output: job.output, sampleType: job.settings.sampleType };
  requireFits(storageOf(job, input).outline, target);
  const { tiling, bytes } = await divide(job, input, memory);
  if (tiling) return { kind: "split", split: await split(job, input, tiling, bytes, memory) };
  if (bytes > share) return { kind: "large", bytes };
  const work = await workOf(job, input);
  async function solveAsync(...options: Parameters<typeof work.solveAsync>): ReturnType<typeof work.solveAsync> {
    const solved = await work.solveAsync(...options);
    // In a batch, an estimate that was cut short would pass for a result.
    if (solved.status === "cancelled") throw new InputError("it was interrupted");
    return solved;
  }
  const report = await solveAndWrite({ ...work, solveAsync }, target, { ...runOptionsOf(job.settings), ...watch });
  if (key) leaveStamp(key, report);
  return { kind: "done", report: stamp ? { ...report, history: [] } : report, skipped: false };
}

async function carryOut(order: Order, watch: Watch): Promise<Reply> {
  const { job } = order;
  [...inputsOf(job).flatMap(filesRead), ...filesWritten(job.output)].forEach(permitted);
  if (order.kind === "part") {
    await solvePart(job, order.split, order.index, watch);
    return { kind: "stored" };
  }
  checkOutputs(filesWritten(job.output), inputsOf(job));
  if (order.kind === "start") return start(order, watch);
  const report = await join(job, order.split);
  if (order.stamp) leaveStamp(keyOf(job), report);
  return { kind: "done", report, skipped: false };
}

/** Never throws: one bad file must not stop the rest. `threads` applies where the job does not say. */
export async function perform(order: Order, threads?: number, watch: Watch = {}): Promise<Reply> {
  const { job } = order;
  try {
    return await carryOut({ ...order, job: { ...job, settings: { threads, ...job.settings } } }, watch);
  } catch (error) {
    return {
      kind: "failed",
      message: complaintOf(error) ?? `internal error; please report it. ${(error as Error).stack}`,
    };
  }
}
