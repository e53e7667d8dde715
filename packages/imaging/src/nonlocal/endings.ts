// How a run under the non-local prior ends. It has a fixed number of iterations, and no test of convergence.
import type { Result, RunOptions, Status } from "@csalsa/solvers";

/** The caller's limit that forbids another iteration, if one does. */
export function limitReached(options: RunOptions, iterations: number, seconds: number): Status | undefined {
  const { signal, maxIterations = Infinity, timeLimit = Infinity } = options;
  if (signal?.aborted) return "cancelled";
  if (iterations >= maxIterations) return "iteration-limit";
  return seconds >= timeLimit ? "time-limit" : undefined;
}

const after = ({ iterations }: Pick<Result, "iterations">): string =>
  `after ${iterations} iteration${iterations === 1 ? "" : "s"}`;

export function finished(result: Omit<Result, "status" | "message">): Result {
  const message = `Finished ${after(result)}. The non-local prior is not convex, so there is no lower bound.`;
  return { ...result, status: "converged", message };
}

/** A run that ended early, before the prior's first iteration unless it has `begun`. A failure keeps its own message. */
export function interrupted(result: Result, status: Status, begun: boolean): Result {
  const when = `${after(result)}, with ${begun ? "the non-local prior only partly applied" : "the first estimate, by TV alone"}`;
  const messages: Partial<Record<Status, string>> = {
    cancelled: `Cancelled ${when}.`,
    "iteration-limit": `Not finished ${when}; allow more iterations.`,
    "time-limit": `Out of time ${when}; allow more time.`,
  };
  return { ...result, status, message: messages[status] ?? result.message };
}
