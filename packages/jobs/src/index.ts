export type { BatchProgress, Outcome, Shard } from "./batch/index.ts";
export { companionsOf, inputsOf } from "./companions.ts";
export { compose, runOptionsOf, workOf } from "./compose.ts";
export { readWithAxes } from "./convert.ts";
export { complaintOf } from "./faults.ts";
export { checkOutputs } from "./files/check.ts";
export { isFolder, readBytes, readPicture } from "./files/read.ts";
export { openStored } from "./files/stored.ts";
export { filesWritten, makeFolder, writeAtomically, writePicture } from "./files/write.ts";
export { openInput } from "./input.ts";
export type { Job, Request, Settings, TaskName } from "./job.ts";
export type { Split } from "./orders.ts";
export { asTile, divide } from "./parts/divide.ts";
export { defaultMemory } from "./parts/memory.ts";
export { extentOf, isTiled } from "./parts/tiling.ts";
export { type Report, writeBatchReport, writeReport } from "./report.ts";
export { storageOf } from "./storage.ts";
export { requireFits, solveAndWrite, type Work } from "./work.ts";

/** All that serves many problems. It is loaded on demand, since one problem should not wait for it. */
export const loadBatches = (): Promise<typeof import("./batch/index.ts")> => import("./batch/index.ts");
