// One line of the table.

export type Target = { readonly atLeast: number } | { readonly atMost: number };

export interface Finding {
  readonly work: string;
  /** What csalsa took, and what it is compared with, in words. */
  readonly ours: string;
  readonly against: string;
  /** The figure that the target is about: one value, or one for each round. */
  readonly values: readonly number[];
  readonly unit: string;
  readonly target?: Target;
  readonly peerWins?: boolean;
  /** Whether users are told, in docs/performance.md. */
  readonly inManual?: boolean;
  /** Why the line fails whatever its figure. */
  readonly fault?: string;
}

function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  return sorted[Math.floor(place)] + (place % 1) * (sorted[Math.ceil(place)] - sorted[Math.floor(place)]);
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export const rounded = (value: number): string => String(Number(value.toPrecision(3)));

export function misses({ values, target, fault }: Finding): boolean {
  if (fault || !target) return !!fault;
  return !("atLeast" in target ? median(values) >= target.atLeast : median(values) <= target.atMost);
}

export const HEADINGS = ["Work", "csalsa", "Against", "Result (quartiles)", "Target", "Verdict"];
const PEER_WINS = "the peer wins";

export function cellsOf(finding: Finding): string[] {
  const { work, ours, against, values, unit, target, peerWins, fault } = finding;
  const spread = values.length > 1 ? ` (${rounded(quantile(values, 0.25))}–${rounded(quantile(values, 0.75))})` : "";
  const goal = target && ("atLeast" in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`);
  const verdict = [misses(finding) ? "MISSED" : target && "holds", fault, peerWins && PEER_WINS].filter(Boolean);
  return [work, ours, against, rounded(median(values)) + unit + spread, goal ?? "none", verdict.join("; ")];
}
