import { isFloat, rangeOfType, type SampleType } from "../binary/samples.ts";

/** value = slope × stored + intercept, in place. */
export function rescale(values: Float64Array, slope: number, intercept: number): void {
  if (slope === 1 && intercept === 0) return;
  for (let i = 0; i < values.length; i++) values[i] = slope * values[i] + intercept;
}

/** The type that holds rescaled values exactly: 16 bits for whole numbers such as Hounsfield units, else float64. */
export function rescaledType(values: Float64Array, stored: SampleType, slopes: readonly number[]): SampleType {
  // Whole numbers with gaps between them would pass for more precise than they are.
  if (isFloat(stored) || slopes.some((slope) => Math.abs(slope) !== 1)) return "float64";
  const holds = (type: SampleType): boolean => {
    const [least, greatest] = rangeOfType(type);
    return values.every((value) => value >= least && value <= greatest && Number.isInteger(value));
  };
  return (["int16", "int32"] as const).find(holds) ?? "float64";
}
