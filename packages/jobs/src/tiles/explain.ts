import { explain } from "@csalsa/solvers";
import type { Request } from "../request/job.ts";
import { compose } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { asTile, divide } from "./divide.ts";
import { extentOf, isTiled } from "./geometry.ts";

/** How a job is solved, or its first tile or slice. */
export async function explainJob(job: Request, input: Input, memory: number): Promise<string> {
  const { tiling } = await divide(job, input, memory);
  const { task, settings } = tiling && isTiled(tiling) ? asTile(job) : job;
  // The method does not depend on σ, whose estimate may need a long fit.
  const sigma = settings.sigma ?? (settings.noise === "poisson" || settings.epsilon !== undefined ? undefined : 1);
  const describe = await compose({ task, settings: { ...settings, sigma } }, input, tiling && extentOf(tiling, 0));
  return explain(describe().problem);
}
