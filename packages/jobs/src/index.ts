export { type BatchProgress, inShard, type Outcome, runBatch, type Shard } from "./batch/batch.ts";
export { jobsFor } from "./batch/list.ts";
export { localRunner, workersFor } from "./batch/runner.ts";
export { checkOutputs } from "./files/outputs.ts";
export { isFolder, readBytes, readPicture } from "./files/read.ts";
export { dicomFilesIn } from "./files/series.ts";
export { openStored } from "./files/stored.ts";
export { filesWritten, makeFolder, writeAtomically, writePicture } from "./files/write.ts";
export { complaintOf } from "./request/complaint.ts";
export type { Job, Request } from "./request/job.ts";
export type { Report } from "./request/report.ts";
export * from "./request/settings.ts";
export { companionsOf, inputsOf } from "./task/companions.ts";
export { readWithAxes } from "./task/convert.ts";
export { type Input, openInput } from "./task/input.ts";
export { writeReport, writeResult } from "./task/report.ts";
export { requireFits, type ResultOutline, targetOf } from "./task/result.ts";
export { transferOf } from "./task/transfer.ts";
export { divide } from "./tiles/divide.ts";
export { explainJob } from "./tiles/explain.ts";
export { defaultMemory } from "./tiles/memory.ts";

/** The queue is loaded on demand, since no other run should wait for it. */
export const loadQueue = (): Promise<typeof import("./queue/index.ts")> => import("./queue/index.ts");
