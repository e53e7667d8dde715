// An estimated kernel as it is sent to the parts of a job.
import type { PsfEstimate } from "@csalsa/imaging";
import * as t from "io-ts";
import { oneOf } from "./decode.ts";

const isSquare = (count: number): boolean => count > 0 && Number.isInteger(Math.sqrt(count));

export const EstimateCodec = t.type({
  taps: t.refinement(t.readonlyArray(t.number), ({ length }) => isSquare(length), "the taps of a square"),
  outcome: oneOf(["estimated", "sharp", "failed", "time-limit", "cancelled"] as const),
  strength: t.number,
  notes: t.readonlyArray(t.string),
  warnings: t.readonlyArray(t.string),
  seconds: t.number,
});

type Sent = t.TypeOf<typeof EstimateCodec>;

export const sent = ({ psf, ...rest }: PsfEstimate): Sent => ({ ...rest, taps: [...psf.data] });

export function received(estimate?: Sent): PsfEstimate | undefined {
  if (!estimate) return undefined;
  const { taps, ...rest } = estimate;
  const side = Math.sqrt(taps.length);
  return { ...rest, psf: { field: "real", shape: [side, side], data: Float64Array.from(taps) } };
}
