import { type CallCount, sizeOf } from "@csalsa/core";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { type Report, statuses } from "../request/report.ts";
import { isLeftOutNote, summed } from "../task/left-out.ts";

/** Warnings quote figures, so a thousand parts could give a thousand. Those that differ only in them are told once. */
function warningsOf(parts: readonly Report[], kind: string): string[] {
  const alike = new Map<string, string[]>();
  for (const warning of parts.flatMap((part) => part.warnings)) {
    const words = warning.replace(/[-−]?\d[\d.e+-]*/g, "");
    if (!alike.get(words)?.push(warning)) alike.set(words, [warning]);
  }
  return [...alike.values()].map(([first, ...others]) =>
    others.every((other) => other === first)
      ? first
      : `${first} (in one ${kind}, and likewise in ${others.length} more)`,
  );
}

/** What `ct` does to a slice is told even if only some slices needed it. */
const OF_SOME_SLICES = [/^Stripes /, /^The object is wider /];

function notesOfSome(parts: readonly Report[], common: readonly string[]): string[] {
  return OF_SOME_SLICES.flatMap((kind) => {
    const told = parts.flatMap(({ notes }) => notes.filter((note) => kind.test(note) && !common.includes(note)));
    return told.length > 0 ? [`In ${told.length} of the slices, as in this one: ${told[0]}`] : [];
  });
}

function callsOf(parts: readonly Report[]): Record<string, CallCount> {
  const calls = new Map<string, CallCount>();
  for (const [name, { forward, adjoint }] of parts.flatMap((part) => Object.entries(part.operatorCalls))) {
    const earlier = calls.get(name) ?? { forward: 0, adjoint: 0 };
    calls.set(name, { forward: earlier.forward + forward, adjoint: earlier.adjoint + adjoint });
  }
  return Object.fromEntries(calls);
}

/** The report of a whole job from those of its parts. It takes the status of the worst. */
export function combine(
  job: Job,
  { noise, notes, warnings = [], screening, tiling }: Split,
  parts: readonly Report[],
  written: readonly string[],
): Report {
  const total = (figure: (part: Report) => number | undefined, power = 1): number | undefined => {
    const figures = parts.map(figure);
    return figures.includes(undefined)
      ? undefined
      : figures.reduce<number>((sum, each) => sum + each! ** power, 0) ** (1 / power);
  };
  // Deviances add up; norms add in squares.
  const power = job.settings.noise === "poisson" ? 1 : 2;
  const worst = parts.reduce((a, b) => (statuses.indexOf(b.status) > statuses.indexOf(a.status) ? b : a));
  const iterations = parts.reduce((most, part) => Math.max(most, part.iterations), 0);
  const failed = parts.filter(({ status }) => status !== "converged").length;
  const kind = noise ? "tiles" : "slices";
  const meanSigma = total((part) => part.sigma, 2);
  const ofSlices = {
    objective: total((part) => part.objective),
    lowerBound: total((part) => part.lowerBound),
    sigma: meanSigma && meanSigma / Math.sqrt(parts.length),
  };
  // A tile that was passed through has no notes.
  const noted = parts.filter((part) => part.notes.length > 0 || part.iterations > 0);
  const common = noted[0]?.notes.filter((note) => noted.every((part) => part.notes.includes(note))) ?? [];
  const counts = screening ? [screening.leftOut] : parts.map((part) => part.leftOut);
  const { leftOut, notes: ofCounts } = summed(counts, sizeOf(tiling.map(({ length }) => length)));
  return {
    ...{ version: 1, csalsa: worst.csalsa, task: job.task, output: job.output, status: worst.status },
    message: failed
      ? `${failed} of ${parts.length} ${kind} did not converge. Number ${parts.indexOf(worst) + 1}: ${worst.message}`
      : `All ${parts.length} ${kind} converged, after at most ${iterations} iterations.`,
    iterations,
    seconds: total((part) => part.seconds)!,
    residual: total((part) => part.residual, power)!,
    epsilon: noise?.sigma === undefined || noise.weight ? total((part) => part.epsilon, power) : noise.epsilon,
    ...(noise ? { sigma: noise.sigma } : ofSlices),
    [kind]: parts.length,
    center: worst.center,
    precision: parts.some((part) => part.precision === "float32") ? "float32" : "float64",
    leftOut,
    operatorCalls: callsOf(parts),
    notes: [
      ...notes,
      ...common.filter((note) => !isLeftOutNote(note)),
      ...notesOfSome(parts, common),
      ...ofCounts,
      ...written,
    ],
    warnings: [...warnings, ...warningsOf(parts, noise ? "tile" : "slice")],
    history: [],
  };
}
