// Which values of the data are not data, and why.
import type { Shape, Tensor } from "@csalsa/core";

/** What each code in `leftOut` means. Code 0 is a value that was used. */
export const leftOutReasons = [
  "used",
  "masked",
  "not a number",
  "transparent",
  "clipped",
  "hot or dead",
  "frame",
] as const;

export type LeftOutReason = (typeof leftOutReasons)[number];

export const [USED, MASKED, NOT_A_NUMBER, TRANSPARENT, CLIPPED, DEFECTIVE, FRAME] = [0, 1, 2, 3, 4, 5, 6];

/** How a note names each reason. */
const PHRASES = ["", "outside the mask", "NaN", "transparent", "clipped", "hot or dead", "in a constant bar or frame"];

/** How many values have each code. */
export function tally(codes: ArrayLike<number>): number[] {
  const counts = new Float64Array(leftOutReasons.length);
  for (let i = 0; i < codes.length; i++) if (codes[i] !== USED) counts[codes[i]]++;
  counts[USED] = codes.length - counts.reduce((a, b) => a + b);
  return [...counts];
}

/** The note for these counts of each code, or none if all values were used. */
export function leftOutNotes(counts: readonly number[]): string[] {
  const total = counts.reduce((a, b) => a + b);
  if (counts[USED] === total) return [];
  const parts = counts.flatMap((count, code) => (code !== USED && count > 0 ? [`${count} ${PHRASES[code]}`] : []));
  return [`Left out ${total - counts[USED]} of ${total} values: ${parts.join(", ")}.`];
}

export function codesAsTensor(shape: Shape, codes: Uint8Array): Tensor<"real"> {
  return { field: "real", shape, data: new Float64Array(codes) };
}
