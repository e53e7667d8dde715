import { InputError } from "@csalsa/core";
import * as t from "io-ts";
import { decodeAs, oneOf } from "./decode.ts";
import { settingGroups } from "./settings.ts";

/** JSON has no NaN or infinity, and writes null for them. */
const Figure = new t.Type<number, number | null>(
  "number",
  t.number.is,
  (value, context) => (value === null ? t.success(NaN) : t.number.validate(value, context)),
  (value) => (Number.isFinite(value) ? value : null),
);

/** From the best to the gravest. */
export const statuses = ["converged", "iteration-limit", "time-limit", "cancelled", "infeasible", "breakdown"] as const;

export const ReportCodec = t.intersection([
  t.type({
    /** The version of this format. Fields may be added without changing it. */
    version: t.literal(1),
    /** The version of the program. */
    csalsa: t.string,
    task: t.string,
    output: t.string,
    status: oneOf(statuses),
    message: t.string,
    iterations: t.number,
    seconds: t.number,
    residual: Figure,
    operatorCalls: t.record(t.string, t.type({ forward: t.number, adjoint: t.number })),
    notes: t.readonlyArray(t.string),
    warnings: t.readonlyArray(t.string),
    history: t.readonlyArray(t.type({ iteration: t.number, objective: Figure, residual: Figure })),
  }),
  t.partial({
    /** Absent for tiles, which solve no one problem. */
    objective: Figure,
    lowerBound: Figure,
    epsilon: t.number,
    sigma: t.number,
    /** Of the solver's arrays: float32 if any part was solved in it. */
    precision: oneOf(settingGroups.Solver.precision.type),
    /** How many values were left out of the fit for each reason, if any were. */
    leftOut: t.record(t.string, t.number),
    /** The column of the axis of rotation that `ct` used. */
    center: t.number,
    /** How many tiles were blended, if any. */
    tiles: t.number,
    /** How many slices were solved as separate problems, if any. */
    slices: t.number,
  }),
]);

export const BatchReportCodec = t.type({
  version: t.literal(1),
  csalsa: t.string,
  results: t.readonlyArray(
    t.union([
      t.type({ input: t.string, skipped: t.boolean, report: ReportCodec }),
      t.type({ input: t.string, error: t.string }),
    ]),
  ),
});

export type BatchReport = t.TypeOf<typeof BatchReportCodec>;
export type Report = t.TypeOf<typeof ReportCodec>;

/** What was assumed, and what is in doubt. */
export type Remarks = Pick<Report, "notes" | "warnings">;

/** Reads the text of a report back. */
export function parseReport(text: string): Report {
  try {
    return decodeAs(ReportCodec, "the report", JSON.parse(text));
  } catch (cause) {
    throw cause instanceof SyntaxError ? new InputError("the report is not JSON", { cause }) : cause;
  }
}
