import { rounded } from "../model/notes.ts";
import { roundingSigma } from "./epsilon.ts";

export interface NoiseFloor {
  readonly sigma: number;
  /** Completes "σ was estimated from …". */
  readonly source: string;
}

/** What the data say of their noise before any solve. */
export interface NoiseEstimate {
  /** The first guess of the search for the radius. Texture and strong outer k-space make it too high. */
  readonly sigma: number;
  /** Cross-validation takes noise that is not white for signal, and these keep it from fitting that. */
  readonly floors?: readonly NoiseFloor[];
}

/** The estimate with its highest floor, among them those of rounding and of the caller. */
export function withFloors(
  { sigma, floors = [] }: NoiseEstimate,
  quantum: number,
  noiseFloor = 0,
): { sigma: number; floor: NoiseFloor } {
  const floor = [
    { sigma: roundingSigma(quantum), source: "the rounding of the data" },
    { sigma: noiseFloor, source: "the floor that compression or the caller set" },
    ...floors,
  ].reduce((a, b) => (b.sigma > a.sigma ? b : a));
  return { sigma: Math.max(sigma, floor.sigma), floor };
}

/** How a radius was chosen. There is a `floor` if σ was not known. */
export function choiceNote(
  { sigma, floored }: { sigma?: number; floored?: boolean },
  floor?: NoiseFloor,
  crops?: number,
): string {
  const chosen = `The radius was chosen${crops && crops > 1 ? ` on ${crops} crops` : ""}`;
  if (!floor || sigma === undefined) return `${chosen} for the least estimated error.`;
  return floored
    ? `${chosen} for σ = ${rounded(sigma)}, which was estimated from ${floor.source}.`
    : `${chosen} by cross-validation, and σ was estimated as ${rounded(sigma)}.`;
}
