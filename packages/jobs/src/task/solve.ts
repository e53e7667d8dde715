import type { Task, TaskResult } from "@csalsa/imaging";
import type { RunOptions } from "@csalsa/solvers";
import type { Box } from "../files/blocks.ts";
import type { Request } from "../request/job.ts";
import { runOptionsOf } from "../request/settings.ts";
import { compose } from "./compose.ts";
import type { Input } from "./input.ts";

export type Watch = Pick<RunOptions, "signal" | "onProgress">;

/** Solves the input, or a box of it. Describing the task counts toward the time limit and `seconds`; reading does not. */
export async function solveTask(
  job: Request,
  input: Input,
  watch: Watch & Pick<RunOptions, "lowerBound">,
  box?: Box,
): Promise<{ task: Task; result: TaskResult }> {
  const describe = await compose(job, input, box);
  const began = performance.now();
  const task = describe();
  const spent = (performance.now() - began) / 1000;
  const timeLimit = job.settings.timeLimit && Math.max(0, job.settings.timeLimit - spent);
  const result = await task.solveAsync({ ...runOptionsOf(job.settings), timeLimit, ...watch });
  // The task knows its results by their identity.
  return { task, result: Object.assign(result, { seconds: spent + result.seconds }) };
}
