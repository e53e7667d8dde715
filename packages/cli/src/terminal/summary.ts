import type { Report } from "@csalsa/jobs";
import { duration, figure, say } from "./print.ts";
import { inFlags } from "./wording.ts";

function figuresOf({ objective, lowerBound, residual, epsilon, sigma }: Report): string {
  const figures = Object.entries({ objective, "lower bound": lowerBound, residual, ε: epsilon, σ: sigma });
  const text = figures.flatMap(([name, value]) => (value === undefined ? [] : [`${name} ${figure(value)}`])).join(", ");
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}

/** Prints what happened. With `quiet`, only what went wrong. */
export function summarize(report: Report, quiet: boolean | undefined): void {
  if (!quiet) report.notes.forEach(say);
  for (const warning of report.warnings) say(`Warning: ${inFlags(warning)}`);
  if (!quiet || report.status !== "converged") say(inFlags(report.message));
  if (quiet) return;
  say(figuresOf(report));
  say(`Solved in ${duration(report.seconds)}. Wrote ${report.output}`);
}
