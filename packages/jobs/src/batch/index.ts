export { split } from "../tiles/split.ts";
export { serve } from "../queue/serve.ts";
export { queueRunner } from "../queue/submit.ts";
export { Batch, type BatchProgress, inShard, type Outcome, type Shard } from "./batch.ts";
export { jobsFor } from "./list.ts";
export { localRunner, workersFor } from "./runner.ts";
