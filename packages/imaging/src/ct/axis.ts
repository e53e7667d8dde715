// Where the axis of rotation is: as given, as the views say, or in the middle.
import { followMass } from "./mass.ts";
import { type AxisEstimate, matchOpposites } from "./opposite.ts";
import type { Remarks } from "./remarks.ts";
import type { Scan } from "./scan.ts";
import { airOf, isCutOff } from "./shadow.ts";

export interface Axis extends Remarks {
  readonly center: number;
}

/** Views that match worse than this are not each other's mirror images. */
const WORST_MISMATCH = 0.1;
/** The views contradict a column that is this many standard errors from their estimate. */
const SIGNIFICANT = 5;
/**
 * And so many columns. The middle gives way to the (bins − 1)/2 of other programs. A stated axis is left the room by
 * which methods differ on real data, which is 0.4 on the tooth.
 */
const LEAST_OFF = { middle: 0.3, stated: 0.75 };
/** With fewer views or columns the errors of an estimate cannot be judged. */
const FEWEST = { views: 12, bins: 16 };

/** The mean by inverse variances. Its error grows by as much as the estimates disagree beyond theirs. */
function combined(estimates: readonly AxisEstimate[]): AxisEstimate {
  const total = (value: (center: number) => number): number =>
    estimates.reduce((sum, { center, error }) => sum + value(center) / Math.max(error, 1e-3) ** 2, 0);
  const weight = total(() => 1);
  const mean = total((center) => center) / weight;
  const disagreement = total((center) => (center - mean) ** 2);
  return { center: mean, error: Math.sqrt(Math.max(1, disagreement) / weight) };
}

export function estimateAxis(sinogram: Float64Array, scan: Scan): AxisEstimate | undefined {
  if (scan.radians.length < FEWEST.views || scan.bins < FEWEST.bins) return undefined;
  const match = matchOpposites(sinogram, scan);
  const whole = scan.source === undefined && !isCutOff(sinogram, scan.bins);
  const estimates = [
    match && match.mismatch < WORST_MISMATCH && match.error < Infinity ? match : undefined,
    whole ? followMass(sinogram, scan, airOf(sinogram, scan.bins)) : undefined,
  ].filter((estimate) => estimate !== undefined);
  return estimates.length > 0 ? combined(estimates) : undefined;
}

const shown = (columns: number): number => Number(columns.toFixed(2));

/** `scan.center` is the stated column or the middle. */
export function settleAxis(sinogram: Float64Array, scan: Scan, given: number | "estimate" | undefined): Axis {
  const { center } = scan;
  const estimate = estimateAxis(sinogram, scan);
  if (!estimate) {
    const failure = `the views do not show where the axis of rotation is, so column ${center} was taken; set center`;
    return { center, warnings: given === "estimate" ? [failure] : [] };
  }
  const found = Math.min(Math.max(shown(estimate.center), 0), scan.bins - 1);
  const place = `column ${found} ± ${Math.max(0.01, shown(estimate.error))}`;
  if (given === "estimate") {
    const rough = estimate.error > 1 ? [`the axis of rotation is known only roughly, as ${place}; set center`] : [];
    return { center: found, notes: [`The axis of rotation was found at ${place}.`], warnings: rough };
  }
  const least = given === undefined ? LEAST_OFF.middle : LEAST_OFF.stated;
  if (Math.abs(found - center) < Math.max(least, SIGNIFICANT * estimate.error)) return { center };
  if (given === undefined) {
    return {
      center: found,
      notes: [`The axis of rotation was found at ${place}, and not in the middle at ${center}.`],
    };
  }
  const misplaced = `the views put the axis of rotation at ${place} and not at ${center}, so edges are doubled`;
  return { center, warnings: [`${misplaced}; set center to "estimate"`] };
}
