import type { Picture } from "./picture.ts";

const LENGTHS: readonly [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/, 1e6],
  [/^(in|inch|inches)$/, 25_400],
  [/^(cm|centimet(er|re)s?)$/, 1e4],
  [/^(mm|millimet(er|re)s?)$/, 1e3],
  // The micro sign and the Greek letter look alike.
  [/^([u\u00b5\u03bc]m|microns?|micromet(er|re)s?)$/, 1],
  [/^(nm|nanomet(er|re)s?)$/, 1e-3],
  [/^(å|[aå]ngstr[oö]ms?)$/, 1e-4],
  [/^(pm|picomet(er|re)s?)$/, 1e-6],
];

const DURATIONS: readonly [RegExp, number][] = [
  [/^(h|hr|hours?)$/, 3600],
  [/^(min|minutes?)$/, 60],
  [/^(s|sec|seconds?)$/, 1],
  [/^(ms|msec|milliseconds?)$/, 1e-3],
  [/^([u\u00b5\u03bc]s(ec)?|microseconds?)$/, 1e-6],
  [/^ns$/, 1e-9],
];

const sizeIn = (table: typeof LENGTHS, unit = ""): number | undefined =>
  table.find(([names]) => names.test(unit.trim().toLowerCase()))?.[1];

/** Undefined for what is no length, such as `pixel` or `deg`. */
export const micrometresIn = (unit: string | undefined): number | undefined => sizeIn(LENGTHS, unit);
export const secondsIn = (unit: string | undefined): number | undefined => sizeIn(DURATIONS, unit);

export const isStep = (step: number | undefined): step is number => step !== undefined && step > 0 && step < Infinity;

/** The spacing as a picture states it, or nothing unless every step is a positive number. */
export function spacingFrom(
  steps: readonly (number | undefined)[],
  unit?: string,
): Pick<Picture, "spacing" | "spacingUnit" | "voxelSize"> {
  if (!steps.every(isStep)) return {};
  const scale = micrometresIn(unit);
  return {
    spacing: steps,
    ...(unit && { spacingUnit: unit }),
    // Rounded, so that 65 nm is 0.065 and not its neighbour.
    ...(scale && { voxelSize: steps.map((step) => Number((step * scale).toPrecision(14))) }),
  };
}
