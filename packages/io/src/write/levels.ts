import { isFloat, rangeOfType, type SampleType, type StoredType, type Values } from "../binary/samples.ts";
import { allocate } from "../guards/limits.ts";

export type Range = readonly [number, number];

/** How values become samples: `from` is stretched over `to`, where given; then integers are rounded and clipped. */
export interface Levels {
  readonly type: StoredType;
  /** What the samples are clipped to; absent for floats. */
  readonly to?: Range;
  readonly from?: Range;
  readonly note?: string;
}

const largestFloat32 = 3.4028234663852886e38;
const shown = (value: number): string => String(Number(value.toPrecision(6)));
const span = ([low, high]: Range): string => `${shown(low)}…${shown(high)}`;

/** The range of the finite values, and whether all values are whole numbers. */
function survey(values: Float64Array): { low: number; high: number; whole: boolean } {
  let [low, high, whole] = [Infinity, -Infinity, true];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
    whole &&= Number.isInteger(value);
  }
  return low > high ? { low: 0, high: 0, whole } : { low, high, whole };
}

/** Values keep their units. A range narrower than the type's, such as 12 bits in 16, is the one clipped to. */
export function unchanged(sampleType: SampleType, range?: Range): Levels {
  const type = sampleType === "float16" ? "float32" : sampleType;
  if (isFloat(type)) return { type };
  const [least, greatest] = rangeOfType(type);
  return { type, to: [Math.max(least, range?.[0] ?? least), Math.min(greatest, range?.[1] ?? greatest)] };
}

export function stretched(type: StoredType, from: Range, subject = "Values"): Levels {
  const to: Range = [0, rangeOfType(type)[1]];
  return { type, from, to, note: `${subject} ${span(from)} were scaled to ${span(to)}.` };
}

export function magnitudeLevels(magnitudes: Float64Array, type: SampleType): Levels {
  const note = "The values are complex, so their magnitude was written";
  if (isFloat(type)) return { ...unchanged(type), note: `${note}.` };
  const levels = stretched(type as StoredType, [0, survey(magnitudes).high || 1]);
  return { ...levels, note: `${note}, scaled to fit: ${span(levels.from!)} became ${span(levels.to!)}.` };
}

/** A restored picture overshoots its scale a little, so it still counts as on that scale within a quarter. */
function spans(low: number, high: number, peak: number): boolean {
  return low >= -peak / 4 && high > peak / 4 && high <= 1.25 * peak;
}

/** Unsigned samples for values of no known scale: whole numbers as they are, then 0…1, 0…255, or scaled to fit. */
export function guessedLevels(values: Float64Array, type?: "uint8" | "uint16"): Levels {
  const { low, high, whole } = survey(values);
  const narrowest = type ?? (high > 255 ? "uint16" : "uint8");
  if (whole && low >= 0 && high !== 1 && high <= rangeOfType(narrowest)[1]) return unchanged(narrowest);
  if (spans(low, high, 1)) return stretched(type ?? "uint8", [0, 1]);
  if (spans(low, high, 255)) {
    if (type === "uint16") return stretched(type, [0, 255]);
    return { ...unchanged("uint8"), note: "Values were taken to be on a scale of 0…255, and rounded." };
  }
  const from: Range = low < high ? [low, high] : [Math.min(low, 0), Math.max(high, 0)];
  return stretched(type ?? "uint8", from, "To fit, values");
}

export function isBinary(values: Float64Array): boolean {
  return values.every((value) => value === 0 || value === 1);
}

export interface Fitted<V = Values> {
  readonly values: V;
  readonly clipped: number;
  readonly notes: string[];
}

/** Values that the type can hold, and how many had to be clipped. Rounding alone is not clipping. */
export function fit(source: Float64Array, { type, from, to }: Levels): Fitted {
  if (type === "float64") return { values: source, clipped: 0, notes: [] };
  const [least, greatest] = to ?? [-largestFloat32, largestFloat32];
  const Type = type === "uint8" ? Uint8Array : type === "uint16" ? Uint16Array : Float64Array;
  const values = allocate<Values>(Type, source.length);
  const [origin, width] = from ? [from[0], from[1] - from[0]] : [0, 1];
  let [clipped, missing] = [0, 0];
  for (let i = 0; i < source.length; i++) {
    let value = from ? ((source[i] - origin) / width) * greatest : source[i];
    // Math.round, whose branch on the fraction is mispredicted at every other pixel.
    if (to) value = Math.floor(value) + +(value - Math.floor(value) >= 0.5);
    if (value >= least && value <= greatest) values[i] = value;
    else if (!to && !Number.isFinite(value)) values[i] = value;
    else if (Number.isNaN(value)) missing++;
    else {
      values[i] = value < least ? least : greatest;
      clipped++;
    }
  }
  const notes = [];
  if (clipped) notes.push(`${clipped} of ${source.length} values were clipped to ${span([least, greatest])}.`);
  if (missing) notes.push(`${missing} of ${source.length} values were NaN, and were written as 0.`);
  return { values, clipped: clipped + missing, notes };
}
