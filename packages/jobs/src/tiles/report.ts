import type { CallCount } from "@csalsa/core";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { type Report, statuses } from "../request/report.ts";

/** Warnings quote figures, so a thousand parts could give a thousand. */
const MAX_WARNINGS = 5;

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
  { noise, notes }: Split,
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
  const common = parts[0].notes.filter((note) => parts.every((part) => part.notes.includes(note)));
  return {
    ...{ version: 1, csalsa: worst.csalsa, task: job.task, output: job.output, status: worst.status },
    message: failed
      ? `${failed} of ${parts.length} ${kind} did not converge. Number ${parts.indexOf(worst) + 1}: ${worst.message}`
      : `All ${parts.length} ${kind} converged, after at most ${iterations} iterations.`,
    iterations,
    seconds: total((part) => part.seconds)!,
    residual: total((part) => part.residual, power)!,
    epsilon: noise?.sigma === undefined ? total((part) => part.epsilon, power) : noise.epsilon,
    ...(noise ? { sigma: noise.sigma } : ofSlices),
    [kind]: parts.length,
    precision: parts.some((part) => part.precision === "float32") ? "float32" : "float64",
    operatorCalls: callsOf(parts),
    notes: [...notes, ...common, ...written],
    warnings: [...new Set(parts.flatMap((part) => part.warnings))].slice(0, MAX_WARNINGS),
    history: [],
  };
}
