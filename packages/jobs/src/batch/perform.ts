// What a worker does with an order, whether it runs in this thread, in a pool or behind a queue.
import { checkOutputs } from "../files/outputs.ts";
import { permitted } from "../files/paths.ts";
import { sourceOf } from "../files/read.ts";
import { filesWritten } from "../files/write.ts";
import { complaintOf } from "../request/complaint.ts";
import type { Order, Reply } from "../request/orders.ts";
import { inputsOf } from "../task/companions.ts";
import { keyOf } from "../task/fingerprint.ts";
import { type Input, openInput } from "../task/input.ts";
import { remarksOn } from "../task/remarks.ts";
import { writeResult } from "../task/report.ts";
import { requireFits, storageOf, targetOf } from "../task/result.ts";
import { solveTask, type Watch } from "../task/solve.ts";
import { divide } from "../tiles/divide.ts";
import { finishedBefore, leaveStamp } from "./stamps.ts";

const loadParts = () => import("../tiles/parts.ts");

/** What only an order in the caller's own thread can be given. */
export interface Attendance extends Watch {
  /** The job's input, if it is open already: a pipe can be read only once. */
  readonly opened?: Input;
}

async function start(order: Order & { kind: "start" }, { opened, ...watch }: Attendance): Promise<Reply> {
  const { job, memory, share, stamp, force } = order;
  const key = stamp ? keyOf(job) : undefined;
  const earlier = key && !force ? await finishedBefore(key, job.output) : undefined;
  if (earlier) return { kind: "done", report: earlier, skipped: true };
  const input = opened ?? (await openInput(job));
  const target = targetOf(job.output, job.settings);
  const { outline, pictureOf } = storageOf(job, input);
  requireFits(outline, target);
  const { tiling, bytes } = await divide(job, input, memory);
  if (tiling) return { kind: "split", split: await (await loadParts()).split(job, input, tiling, bytes, memory) };
  if (bytes > share) return { kind: "large", bytes };
  const remarks = await remarksOn(job, input);
  const { result, counts } = await solveTask(job, input, watch);
  // Among stamped outputs, an estimate that was cut short would pass for a result.
  if (stamp && result.status === "cancelled") return { kind: "failed", message: "it was interrupted" };
  const report = await writeResult(job.task, target, pictureOf(result.x), result, { ...remarks, leftOut: counts });
  if (key) leaveStamp(key, report);
  return { kind: "done", report: stamp ? { ...report, history: [] } : report, skipped: false };
}

async function carryOut(order: Order, attendance: Attendance): Promise<Reply> {
  const { job } = order;
  const sources = inputsOf(job).map(sourceOf);
  [...sources.flatMap(({ path, header }) => (header ? [path, header] : [path])), ...filesWritten(job.output)].forEach(
    permitted,
  );
  if (order.kind === "part") {
    await (await loadParts()).solvePart(job, order.split, order.index, attendance);
    return { kind: "stored" };
  }
  checkOutputs(filesWritten(job.output), inputsOf(job));
  if (order.kind === "start") return start(order, attendance);
  const report = await (await loadParts()).join(job, order.split);
  if (order.stamp) leaveStamp(keyOf(job), report);
  return { kind: "done", report, skipped: false };
}

/** Never throws: one bad file must not stop the rest. */
export async function perform(order: Order, attendance: Attendance = {}): Promise<Reply> {
  try {
    return await carryOut(order, attendance);
  } catch (error) {
    const message = complaintOf(error);
    if (message) return { kind: "failed", message };
    return { kind: "failed", message: `internal error; please report it. ${(error as Error).stack}`, internal: true };
  }
}
