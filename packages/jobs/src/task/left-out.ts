// The counts of the values that were left out, between the library's list and the report's record.
import { leftOutNotes, leftOutReasons } from "@csalsa/imaging";
import type { Report } from "../request/report.ts";

type Counts = Report["leftOut"];

/** From the count of each code. Absent if every value was used. */
export function countsByReason(tally: readonly number[]): Counts {
  const entries = tally.flatMap((count, code) =>
    code > 0 && count > 0 ? [[leftOutReasons[code], count] as const] : [],
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The counts of several parts together, which hold `total` values, and the one note that states them. */
export function summed(parts: readonly Counts[], total: number): { leftOut: Counts; notes: string[] } {
  const tally = leftOutReasons.map((reason) => parts.reduce((sum, counts) => sum + (counts?.[reason] ?? 0), 0));
  tally[0] = total - tally.reduce((a, b) => a + b);
  return { leftOut: countsByReason(tally), notes: leftOutNotes(tally) };
}

export const isLeftOutNote = (note: string): boolean => /^Left out \d/.test(note);
