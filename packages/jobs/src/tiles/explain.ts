import { isVolumeOfCounts } from "@csalsa/imaging";
import { explain } from "@csalsa/solvers";
import type { Request } from "../request/job.ts";
import { spatialAxes } from "../task/axes.ts";
import { compose, problemAxes } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { asTile, divide } from "./divide.ts";
import { extentOf, isTiled } from "./geometry.ts";

/** How a job is solved, or its first tile or slice. */
export async function explainJob(job: Request, input: Input, memory: number): Promise<string> {
  const { tiling } = await divide(job, input, memory);
  const { task, settings } = tiling && isTiled(tiling) ? asTile(job) : job;
  // The method does not depend on the radius, whose choice takes solves.
  const radius = { sigma: undefined, bestRadius: undefined, epsilon: 1 };
  const given = settings.epsilon !== undefined || (settings.sigma !== undefined && !settings.bestRadius);
  const sizes = spatialAxes(problemAxes(job, input)).map((axis) => input.outline.shape[axis]);
  const weighed = task === "deblur" && isVolumeOfCounts(sizes, settings);
  const describe = await compose(
    { task, settings: { ...settings, ...(!given && !weighed && radius) } },
    input,
    tiling && extentOf(tiling, 0),
  );
  return explain(describe().problem);
}
