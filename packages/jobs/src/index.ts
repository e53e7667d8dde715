export type { BatchProgress, Outcome, Shard } from "./batch/index.ts";
export { companionsOf, inputsOf } from "./task/companions.ts";
export { compose, runOptionsOf, workOf } from "./task/compose.ts";
export { readWithAxes } from "./task/convert.ts";
export { complaintOf } from "./request/complaint.ts";
export { checkOutputs } from "./files/outputs.ts";
export { isFolder, readBytes, readPicture } from "./files/read.ts";
export { openStored } from "./files/stored.ts";
export { filesWritten, makeFolder, writeAtomically, writePicture } from "./files/write.ts";
export { openInput } from "./task/input.ts";
export type { Job, Request, Settings, TaskName } from "./request/job.ts";
export type { Split } from "./request/orders.ts";
export { asTile, divide } from "./tiles/divide.ts";
export { defaultMemory } from "./tiles/memory.ts";
export { extentOf, isTiled } from "./tiles/geometry.ts";
export { type Report, writeBatchReport, writeReport } from "./task/report.ts";
export { storageOf } from "./task/result.ts";
export { requireFits, solveAndWrite, type Work } from "./task/solve.ts";

/** All that serves many problems. It is loaded on demand, since one problem should not wait for it. */
export const loadBatches = (): Promise<typeof import("./batch/index.ts")> => import("./batch/index.ts");
