import { tallyLeftOut, type Task, type TaskResult } from "@csalsa/imaging";
import type { RunOptions } from "@csalsa/solvers";
import type { Box } from "../files/blocks.ts";
import type { Request } from "../request/job.ts";
import type { Report } from "../request/report.ts";
import { restores, runOptionsOf } from "../request/settings.ts";
import { compose, type Overrides } from "./compose.ts";
import type { Input } from "./input.ts";
import { countsByReason, isLeftOutNote } from "./left-out.ts";

export type Watch = Pick<RunOptions, "signal" | "onProgress">;

/** Solves the input, or a box of it. Describing the task counts toward the time limit and `seconds`; reading does not. */
export async function solveTask(
  job: Request,
  input: Input,
  watch: Watch & Pick<RunOptions, "lowerBound">,
  box?: Box,
  overrides?: Overrides,
): Promise<{ task: Task; result: TaskResult; counts: Report["leftOut"] }> {
  const describe = await compose(job, input, box, overrides);
  const began = performance.now();
  const task = describe();
  const spent = (performance.now() - began) / 1000;
  const timeLimit = job.settings.timeLimit && Math.max(0, job.settings.timeLimit - spent);
  const result = await task.solveAsync({ ...runOptionsOf(job.settings), timeLimit, ...watch });
  const anyLeftOut = (restores(job.task) || job.task === "ct") && result.notes.some(isLeftOutNote);
  const counts = anyLeftOut ? countsByReason(tallyLeftOut(task.leftOut.data)) : undefined;
  // The task knows its results by their identity.
  return { task, counts, result: Object.assign(result, { seconds: spent + result.seconds }) };
}
