import type { Job } from "../request/job.ts";
import { companionsOf } from "../task/companions.ts";

/** The job with each of its files under another name. */
export function renamed(job: Job, rename: (path: string) => string): Job {
  const companions = Object.entries(companionsOf(job.settings)).map(([flag, name]) => [flag, rename(name)]);
  const { savePsf } = job.settings;
  const settings = { ...job.settings, ...Object.fromEntries(companions), ...(savePsf && { savePsf: rename(savePsf) }) };
  return { ...job, input: rename(job.input), output: rename(job.output), settings };
}
