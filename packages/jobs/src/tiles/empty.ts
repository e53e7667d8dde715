// A tile without an observed value has nothing to solve.
import type { Tensor } from "@csalsa/core";
import { type LeftOutReason, leftOutReasons } from "@csalsa/imaging";
import { enlarged } from "../files/blocks.ts";
import type { Job } from "../request/job.ts";
import type { Axes } from "../task/axes.ts";
import type { Solved } from "../task/report.ts";
import { resultShape } from "../task/result.ts";

/** A clipped sky or a bar comes back as it was. Holes, which are NaN in the block, get the picture's mean. */
export function passThrough(
  job: Job,
  block: Tensor,
  axes: Axes,
  codes: Tensor,
  mean: number,
): { x: Tensor; solved: Solved } {
  const { background = 0, offset = 0, precision = "float64" } = job.settings;
  const shape = resultShape(job, block.shape, axes);
  const size = codes.data.length;
  const filled = block.data.map((value, i) =>
    i < size ? (Number.isNaN(value) ? mean : value) - background - offset : value || 0,
  );
  const planes = filled.length / size;
  const { data } = enlarged({ field: "real", shape: [planes, ...block.shape], data: filled }, [planes, ...shape]);
  const has = (reason: LeftOutReason): boolean => codes.data.includes(leftOutReasons.indexOf(reason));
  const warnings =
    has("masked") || has("not a number") ? ["a tile without any observed pixel was given their mean"] : [];
  return {
    x: { field: block.field, shape, data },
    solved: {
      ...{ status: "converged", message: "Nothing was observed.", iterations: 0, seconds: 0, precision },
      ...{ objective: 0, residual: 0, epsilon: 0, operatorCalls: {}, warnings, history: [] },
    },
  };
}
