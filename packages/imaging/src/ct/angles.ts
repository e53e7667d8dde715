// The angles of a scan, and the mistakes in them that the views give away.
import { InputError, requireAllFinite, type Tensor, tensor } from "@csalsa/core";
import { rounded } from "../model/notes.ts";
import { deviationOfMoments } from "../noise/moments.ts";
import { matchOpposites } from "./opposite.ts";
import type { Remarks } from "./remarks.ts";
import { arcOf, type Scan } from "./scan.ts";
import { isCutOff } from "./shadow.ts";

/** In degrees this is no scan, and in radians it is from 57° to a full turn. */
const SPAN_OF_RADIANS = [1, 6.4];
/** Other angles are proposed if the views contradict the given ones by this many times as much. */
const FAR_BETTER = 2;

/** The mean distance between two runs of values. */
const apart = (one: Float64Array, other: Float64Array): number =>
  other.reduce((sum, value, i) => sum + Math.abs(value - one[i]), 0) / other.length;

/** Whether the views change by more than a turn of so many degrees can shift them. */
function changesBeyond(sinogram: Float64Array, bins: number, degrees: number): boolean {
  const rows = Array.from({ length: sinogram.length / bins }, (_, k) => sinogram.subarray(k * bins, (k + 1) * bins));
  const shift = Math.ceil(((bins / 2) * degrees * Math.PI) / 180);
  return rows.some((row) => apart(rows[0], row) > 1.2 * apart(rows[0], rows[0].subarray(shift)));
}

export function readAngles(
  given: ArrayLike<number> | undefined,
  sinogram: Float64Array,
  bins: number,
): Remarks & { radians: number[] } {
  const views = sinogram.length / bins;
  if (given === undefined) return { radians: Array.from({ length: views }, (_, view) => (Math.PI * view) / views) };
  if (given.length !== views) {
    throw new InputError(`there are ${given.length} angles but the sinogram has ${views} rows; it is [angles, bins]`);
  }
  requireAllFinite("angles", given);
  const angles = Array.from(given);
  const radians = angles.map((angle) => (angle * Math.PI) / 180);
  const span = angles.reduce((a, b) => Math.max(a, b)) - angles.reduce((a, b) => Math.min(a, b));
  if (span < SPAN_OF_RADIANS[0] || span > SPAN_OF_RADIANS[1]) return { radians };
  const narrow = `the angles span only ${rounded(span)}`;
  return changesBeyond(sinogram, bins, span)
    ? { radians: angles, warnings: [`${narrow}, so they were taken as radians; give them in degrees`] }
    : { radians, warnings: [`${narrow} degrees, which shows no depth; if they are radians, give them in degrees`] };
}

/** A warning if the views fit a full turn far better than the given half, or the reverse, or a fan that turns the other way. */
export function doubtAngles(sinogram: Float64Array, scan: Scan): string[] {
  const { radians, bins, source } = scan;
  const [arc, times] = [arcOf(radians), (factor: number): number[] => radians.map((angle) => factor * angle)];
  if (source !== undefined) {
    // Within half a turn, the two directions compare different rays.
    if (arc.gaps[arc.gaps.length - 1] > 0.9 * Math.PI) return [];
    const [own, reversed] = [1, -1].map((sign) => matchOpposites(sinogram, { ...scan, radians: times(sign) }));
    const better = reversed && reversed.mismatch < Math.min(0.1, (own?.mismatch ?? 0) / FAR_BETTER);
    return better ? ["the views fit a fan that turns the other way far better; negate the angles"] : [];
  }
  const y = tensor([radians.length, bins], sinogram);
  const span = Math.PI * 2 - arc.gaps[arc.gaps.length - 1] + arc.step;
  if (!arc.closed && Math.abs(span - Math.PI) > 0.1) return [];
  const [own, other] = [radians, times(arc.closed ? 1 / 2 : 2)].map((each) => deviationOfMoments(y, each));
  if (!(own > FAR_BETTER * other && own > 1e-3 * sinogram.reduce((a, b) => Math.max(a, b)))) return [];
  return [
    `the views fit ${arc.closed ? "half a turn far better than a full one" : "a full turn far better than half of one"}; set the angles`,
  ];
}

/** Whether the mass of a view, which turning does not change, is steady along a stack's first axis and not along its second. */
export function looksLikeProjections({ shape, data }: Tensor): boolean {
  const [count, views, bins] = shape;
  if (shape.length !== 3 || count < 8) return false;
  const masses = new Float64Array(count * views).map((_, k) =>
    data.subarray(k * bins, (k + 1) * bins).reduce((a, b) => a + b),
  );
  const alongFirst = apart(masses, masses.subarray((count >> 1) * views));
  const alongSecond = apart(
    masses,
    masses.map((_, k) => masses[k - (k % views) + ((k + (views >> 1)) % views)]),
  );
  const mean = Math.abs(masses.reduce((a, b) => a + b)) / masses.length;
  return alongSecond > Math.max(0.1 * mean, FAR_BETTER * alongFirst) && !isCutOff(data, bins);
}
