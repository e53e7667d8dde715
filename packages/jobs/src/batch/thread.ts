// The entry of a pool's threads.
import { workerData } from "piscina";
import { confineTo } from "../files/paths.ts";
import type { Order, Reply } from "../request/orders.ts";
import { perform } from "./perform.ts";
import type { ThreadOptions } from "./runner.ts";

const { threads, root } = workerData as ThreadOptions;
if (root !== undefined) confineTo(root);

export default ({ job, ...order }: Order): Promise<Reply> =>
  perform({ ...order, job: { ...job, settings: { threads, ...job.settings } } });
